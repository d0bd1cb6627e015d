package wsp;

/** A wsp_answer, for a C call to fill. It starts as unknown. */
final class Answer {
  final int[] fields = new int[4];

  static int[] encode(Decision decision) {
    return new int[] {
      Codes.VERDICT.encode(decision.verdict()),
      Codes.REASON.encode(decision.reason()),
      decision.constraint(),
      decision.user()
    };
  }

  Verdict verdict() {
    return Codes.VERDICT.decode(fields[0]);
  }

  Reason reason() {
    return Codes.REASON.decode(fields[1]);
  }

  Decision decision() {
    return new Decision(verdict(), reason(), fields[2], fields[3]);
  }
}
