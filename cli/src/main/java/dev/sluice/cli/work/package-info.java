/** {@code sluice work}, which runs a program for each item. */
@NullMarked
package dev.sluice.cli.work;

import org.jspecify.annotations.NullMarked;
