/** Says in words what is wrong with a queue or with Redis. The command uses it too. */
@NullMarked
package dev.sluice.dashboard.internal.diagnosis;

import org.jspecify.annotations.NullMarked;
