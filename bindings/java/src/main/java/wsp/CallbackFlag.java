package wsp;

/** What a {@link Callback} is prepared for. */
public enum CallbackFlag {
  /**
   * It may be shown patterns with 0 for tasks not yet assigned. It must reject one only if it
   * rejects every pattern that fills in some of the zeros.
   */
  PARTIAL,
  /**
   * It may run on several threads at once. Callbacks without this flag take turns with all others
   * of their builder that lack it.
   */
  THREAD_SAFE
}
