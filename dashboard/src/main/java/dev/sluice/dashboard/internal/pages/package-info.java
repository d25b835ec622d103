/** The pages, as the models that their templates show. */
@NullMarked
package dev.sluice.dashboard.internal.pages;

import org.jspecify.annotations.NullMarked;
