/** The flags that several subcommands share, and how their values are read. */
@NullMarked
package dev.sluice.cli.flags;

import org.jspecify.annotations.NullMarked;
