/** Codecs that compress or encrypt what another codec writes. */
@NullMarked
package dev.sluice.api.codec;

import org.jspecify.annotations.NullMarked;
