package dev.sluice.dashboard.internal.diagnosis;

/**
 * Something worth knowing about a queue or about Redis.
 *
 * @param symptom its kind
 * @param level how urgent it is
 * @param items how many items it concerns
 * @param text what is so, in whole sentences. The only user's text in them is a tenant's name
 * @param advice what to do about it, as a sentence; empty if nothing is needed
 */
public record Finding(Symptom symptom, Health level, long items, String text, String advice) {
  /** The text, and then the advice. */
  public String sentences() {
    return advice.isEmpty() ? text : text + " " + advice;
  }
}
