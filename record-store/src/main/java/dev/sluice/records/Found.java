package dev.sluice.records;

/**
 * A record that was found through a set of ids.
 *
 * @param <T> the type of the record
 * @param id its id, as the set has it
 * @param key the key that it is stored under
 * @param value the record
 */
public record Found<T>(String id, String key, T value) {}
