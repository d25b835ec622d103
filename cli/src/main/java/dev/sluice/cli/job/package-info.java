/** The commands on one job by its id, and on the history of finished jobs. */
@NullMarked
package dev.sluice.cli.job;

import org.jspecify.annotations.NullMarked;
