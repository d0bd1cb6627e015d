package wsp.flowable;

/**
 * A user who has a task, or asks for it.
 *
 * @param task its id in the model
 * @param user null if nobody is named
 * @param instancesDone for a task with a count, how many of its present instances are complete
 */
record Claim(String task, String user, int instancesDone) {
  /** The variable in which the engine counts those. */
  static final String DONE = "nrOfCompletedInstances";
}
