/** Sharing a queue fairly among tenants, each with its own limits. */
@NullMarked
package dev.sluice.api.tenants;

import org.jspecify.annotations.NullMarked;
