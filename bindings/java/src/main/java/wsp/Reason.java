package wsp;

/**
 * Why a verdict is unknown or a denial. A denial gives the first reason here that applies, but
 * {@link #NOT_READY} ranks right after {@link #SKIPPED}.
 */
public enum Reason {
  /** The verdict needs no reason. */
  NONE,
  /** The time limit passed. */
  TIME_LIMIT,
  /** The work limit was reached. */
  WORK_LIMIT,
  /** The memory limit was reached, or the system refused more. */
  MEMORY_LIMIT,
  /** {@link Solver#cancel} was called. */
  CANCELLED,
  /** The schema does not authorize the user for the task. */
  NOT_AUTHORIZED,
  /** The user is excluded from the task in this case. */
  EXCLUDED,
  /** The user is absent. */
  ABSENT,
  /** The case has skipped the task. */
  SKIPPED,
  /** {@link Decision#user} did the task, and it has not been released. */
  DONE_BY_ANOTHER,
  /** The history and the request break {@link Decision#constraint}. */
  BREAKS_CONSTRAINT,
  /** No valid plan would complete the case, or some way through its flow. */
  CANNOT_COMPLETE,
  /** The flow does not let the task come next. */
  NOT_READY,
  /** From a {@link Monitor}, before all others: the history no longer fits the flow. */
  OFF_FLOW,
  /** From a {@link Monitor}: another user has an open claim on the task. */
  CLAIMED_BY_ANOTHER;

  /** Returns a name such as "cannot_complete", as {@link Verdict#stableName} does. */
  public String stableName() {
    return Abi.wsp_reason_name(Codes.REASON.encode(this)).getString(0, "UTF-8");
  }
}
