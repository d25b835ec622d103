/** Finds the methods that handle jobs, and runs them. */
@NullMarked
package dev.sluice.spring.internal.worker;

import org.jspecify.annotations.NullMarked;
