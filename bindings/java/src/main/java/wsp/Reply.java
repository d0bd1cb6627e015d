package wsp;

import com.sun.jna.Pointer;
import java.lang.ref.Reference;
import java.util.List;

/** Where a monitor puts its answer. It serves one request at a time, and is freed as garbage. */
final class Reply {
  final long address = Calls.readLong(Abi::wsp_reply_new);
  final Answer answer = new Answer();

  Reply() {
    long owned = address;
    Handle.CLEANER.register(this, () -> Abi.wsp_reply_free(owned));
  }

  /** Reads only the parts that it can have, since each is a call. */
  Ruling ruling(int request, String savedCase) {
    if (answer.verdict() == Verdict.ALLOW) {
      String after = request == Abi.ASK_CLAIM || request == Abi.ASK_ASSIGN ? document() : savedCase;
      return new Ruling(Verdict.ALLOW, Reason.NONE, "", "", List.of(), List.of(), after);
    }
    return new Ruling(
        answer.verdict(),
        answer.reason(),
        answer.reason() == Reason.BREAKS_CONSTRAINT ? String.join("", part(Abi.PART_RULE)) : "",
        String.join("", part(Abi.PART_TEXT)),
        request == Abi.ASK_WHY_NOT ? part(Abi.PART_CAUSES) : List.of(),
        request == Abi.ASK_WHY_NOT ? part(Abi.PART_REPAIRS) : List.of(),
        savedCase);
  }

  Names names() {
    // Callers take a reason for a sign of trouble, and these are none.
    boolean isUsual = answer.reason() == Reason.SKIPPED || answer.reason() == Reason.NOT_READY;
    return new Names(
        answer.verdict(), isUsual ? Reason.NONE : answer.reason(), part(Abi.PART_NAMES));
  }

  String document() {
    return part(Abi.PART_DOCUMENT).get(0);
  }

  private List<String> part(int part) {
    long[] count = {0};
    Pointer first = Abi.wsp_reply_part(address, part, count);
    String[] texts = new String[Math.toIntExact(count[0])];
    for (int index = 0; index < texts.length; index++) {
      long[] startAndLength = first.getLongArray(2L * Long.BYTES * index, 2);
      texts[index] = Calls.text(new Pointer(startAndLength[0]), startAndLength[1]);
    }
    Reference.reachabilityFence(this);
    return List.of(texts);
  }
}
