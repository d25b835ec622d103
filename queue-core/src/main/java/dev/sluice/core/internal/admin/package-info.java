/** What the admins of all styles share. */
@NullMarked
package dev.sluice.core.internal.admin;

import org.jspecify.annotations.NullMarked;
