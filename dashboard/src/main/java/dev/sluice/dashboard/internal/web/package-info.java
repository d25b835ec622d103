/** What the pages and the API share: requests, routes, addresses and rendering. */
@NullMarked
package dev.sluice.dashboard.internal.web;

import org.jspecify.annotations.NullMarked;
