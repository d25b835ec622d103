/** What subcommands are built on: their base classes, and their way to Redis. */
@NullMarked
package dev.sluice.cli.action;

import org.jspecify.annotations.NullMarked;
