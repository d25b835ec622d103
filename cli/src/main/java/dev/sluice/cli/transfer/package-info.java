/** The subcommands that move items in and out: push, import and export. */
@NullMarked
package dev.sluice.cli.transfer;

import org.jspecify.annotations.NullMarked;
