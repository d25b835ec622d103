/** {@code sluice schedule} and its subcommands. */
@NullMarked
package dev.sluice.cli.schedule;

import org.jspecify.annotations.NullMarked;
