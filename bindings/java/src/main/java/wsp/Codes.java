package wsp;

import java.util.List;

/** The C constants behind an enum, which lists them in their order. */
final class Codes<E extends Enum<E>> {
  static final Codes<Verdict> VERDICT = new Codes<>(Verdict.values(), 0);
  static final Codes<Reason> REASON = new Codes<>(Reason.values(), 0);
  static final Codes<Engine> ENGINE = new Codes<>(Engine.values(), 0);
  static final Codes<Status> ERROR = new Codes<>(Status.values(), 1);
  static final Codes<FactKind> FACT = new Codes<>(FactKind.values(), 1);
  static final Codes<FindingKind> FINDING = new Codes<>(FindingKind.values(), 1);
  static final Codes<Severity> SEVERITY = new Codes<>(Severity.values(), 1);

  private final List<E> constants;
  private final int first;

  private Codes(E[] constants, int first) {
    this.constants = List.of(constants);
    this.first = first;
  }

  /** The code of a flag. */
  static int bit(Enum<?> flag) {
    return 1 << flag.ordinal();
  }

  int encode(E constant) {
    return first + constant.ordinal();
  }

  E decode(int code) {
    if (code < first || code - first >= constants.size()) {
      String type = constants.get(0).getDeclaringClass().getSimpleName();
      throw new WspException(
          Status.UNSUPPORTED,
          "the library is newer than this jar, which has no " + type + " " + code);
    }
    return constants.get(code - first);
  }
}
