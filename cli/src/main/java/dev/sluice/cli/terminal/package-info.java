/** The process's streams and signals, and how results, errors and logs are printed. */
@NullMarked
package dev.sluice.cli.terminal;

import org.jspecify.annotations.NullMarked;
