package wsp;

/**
 * Whether a user may do a task.
 *
 * @param verdict allow, deny or unknown
 * @param reason why it is deny or unknown
 * @param constraint the constraint behind a denial, or {@link Wsp#NONE}
 * @param user the other user behind a denial, or {@link Wsp#NONE}
 */
public record Decision(Verdict verdict, Reason reason, int constraint, int user) {
  /** Returns whether the verdict is {@link Verdict#ALLOW}. Grant a request on nothing else. */
  public boolean allowed() {
    return verdict == Verdict.ALLOW;
  }
}
