/** The properties under {@code sluice}. */
@NullMarked
package dev.sluice.spring.internal.properties;

import org.jspecify.annotations.NullMarked;
