/** {@code sluice demo}, and its made-up traffic. */
@NullMarked
package dev.sluice.cli.demo;

import org.jspecify.annotations.NullMarked;
