/** Chooses how payloads are stored. */
@NullMarked
package dev.sluice.spring.internal.codec;

import org.jspecify.annotations.NullMarked;
