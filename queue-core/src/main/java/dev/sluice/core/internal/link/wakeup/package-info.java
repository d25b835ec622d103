/** Tells idle consumers when there may be work. Not API. */
@NullMarked
package dev.sluice.core.internal.link.wakeup;

import org.jspecify.annotations.NullMarked;
