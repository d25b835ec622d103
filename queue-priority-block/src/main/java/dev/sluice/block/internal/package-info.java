/** What the service loader needs to see. Not API: anything here may change in any release. */
@NullMarked
package dev.sluice.block.internal;

import org.jspecify.annotations.NullMarked;
