package dev.sluice.api;

/**
 * What became of one pushed item.
 *
 * @param id the item's id, which is empty in a style whose items have none
 * @param duplicate true if the queue already had an item with this id, so that none was added. A
 *     debounced push has then replaced that item's payload
 */
public record PushResult(String id, boolean duplicate) {}
