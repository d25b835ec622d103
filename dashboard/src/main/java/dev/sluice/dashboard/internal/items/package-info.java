/** Finding, grouping and showing items. */
@NullMarked
package dev.sluice.dashboard.internal.items;

import org.jspecify.annotations.NullMarked;
