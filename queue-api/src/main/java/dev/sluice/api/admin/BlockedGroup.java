package dev.sluice.api.admin;

/**
 * A group whose items wait because the one whose turn it is has been delayed.
 *
 * @param group the group's name
 * @param waiting how many items wait behind that one
 * @param current the delayed item, without its payload
 */
public record BlockedGroup(String group, long waiting, Item current) {}
