/** {@code sluice serve}, and the servers that it runs. */
@NullMarked
package dev.sluice.cli.serve;

import org.jspecify.annotations.NullMarked;
