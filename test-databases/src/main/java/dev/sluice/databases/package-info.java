/** SQL databases that a test starts for itself. */
@NullMarked
package dev.sluice.databases;

import org.jspecify.annotations.NullMarked;
