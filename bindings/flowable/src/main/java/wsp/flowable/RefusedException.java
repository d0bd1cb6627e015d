package wsp.flowable;

import org.flowable.common.engine.api.FlowableForbiddenException;
import wsp.Reason;
import wsp.Verdict;

/** Says why the monitor did not allow a claim, an assignment or a completion. */
public final class RefusedException extends FlowableForbiddenException {
  private static final long serialVersionUID = 1L;

  private final Verdict verdict;
  private final Reason reason;

  RefusedException(Verdict verdict, Reason reason, String message) {
    super(message);
    this.verdict = verdict;
    this.reason = reason;
    // A denial is an answer, so the engine need not log it as its own error.
    setLogged(verdict != Verdict.DENY);
  }

  RefusedException(RuntimeException failure) {
    this(Verdict.UNKNOWN, Reason.NONE, "the monitor failed: " + failure.getMessage());
    initCause(failure);
  }

  /** Returns deny, or unknown if the monitor ran out of time or failed. */
  public Verdict verdict() {
    return verdict;
  }

  /** Returns the reason for the verdict. It is none if the monitor failed: see the cause. */
  public Reason reason() {
    return reason;
  }
}
