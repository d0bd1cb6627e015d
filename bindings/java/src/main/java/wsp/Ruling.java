package wsp;

import java.util.List;

/**
 * A {@link Decision} by names. The wording of its sentences is for people, and may change.
 *
 * @param verdict allow, deny or unknown
 * @param reason why it is deny or unknown
 * @param constraint the name of the constraint behind a denial, or else empty
 * @param text why it is not allow
 * @param causes from {@link Monitor#whyNot}, why the case could not be completed
 * @param repairs from {@link Monitor#whyNot}, the single changes that would lift that
 * @param savedCase the case after the request, which only an allowed claim or assignment changes
 */
public record Ruling(
    Verdict verdict,
    Reason reason,
    String constraint,
    String text,
    List<String> causes,
    List<String> repairs,
    String savedCase) {
  /** Returns whether the verdict is {@link Verdict#ALLOW}. Grant a request on nothing else. */
  public boolean allowed() {
    return verdict == Verdict.ALLOW;
  }
}
