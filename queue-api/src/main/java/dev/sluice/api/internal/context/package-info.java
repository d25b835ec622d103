/** The interceptors that carry a thread's context in headers. */
@NullMarked
package dev.sluice.api.internal.context;

import org.jspecify.annotations.NullMarked;
