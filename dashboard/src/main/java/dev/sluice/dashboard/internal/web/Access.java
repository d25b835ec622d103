package dev.sluice.dashboard.internal.web;

import java.util.Map;
import java.util.function.Supplier;

/**
 * What the user of one request may do.
 *
 * @param writable whether the user may change queues
 * @param actionHeaders what a page must send with each action, such as a CSRF token
 */
public record Access(boolean writable, Supplier<Map<String, String>> actionHeaders) {}
