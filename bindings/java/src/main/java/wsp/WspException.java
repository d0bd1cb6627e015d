package wsp;

/** Says why a call failed. */
public final class WspException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Status status;

  WspException(Status status, String message) {
    super(message);
    this.status = status;
  }

  /** Returns the kind of failure. */
  public Status status() {
    return status;
  }
}
