package wsp;

/** What a call found. */
public enum Verdict {
  /** No answer, because a limit or a cancel ended the call. */
  UNKNOWN,
  /** A complete valid plan exists. */
  SATISFIABLE,
  /** No complete valid plan exists. */
  UNSATISFIABLE,
  /** The user may do the task. */
  ALLOW,
  /** The user may not do the task. */
  DENY,
  /** The list leaves nothing out. */
  ALL_LISTED,
  /** There are more plans than were asked for. */
  MORE_EXIST,
  /** A valid plan exists whichever users are absent. */
  RESILIENT,
  /** Some absences leave no valid plan. */
  BLOCKED;

  /**
   * Returns the name that every language and the command's JSON give it, such as "allow". It never
   * changes.
   */
  public String stableName() {
    return Abi.wsp_verdict_name(Codes.VERDICT.encode(this)).getString(0, "UTF-8");
  }
}
