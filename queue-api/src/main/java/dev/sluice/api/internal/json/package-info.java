/** Payloads as JSON, such that the handler gets what was pushed. Not API. */
@NullMarked
package dev.sluice.api.internal.json;

import org.jspecify.annotations.NullMarked;
