/** Programs that the release scripts run. */
@NullMarked
package checks;

import org.jspecify.annotations.NullMarked;
