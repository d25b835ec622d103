/** Finds the application's Redis, and connects to it. */
@NullMarked
package dev.sluice.spring.internal.connection;

import org.jspecify.annotations.NullMarked;
