/** What became of a job: its status, its result, and the history of finished jobs. */
@NullMarked
package dev.sluice.api.status;

import org.jspecify.annotations.NullMarked;
