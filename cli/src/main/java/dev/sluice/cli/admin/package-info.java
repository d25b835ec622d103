/** The subcommands that inspect and change queues. */
@NullMarked
package dev.sluice.cli.admin;

import org.jspecify.annotations.NullMarked;
