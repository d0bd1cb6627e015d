package wsp;

import com.sun.jna.Pointer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A wsp_audit, held only while it is copied out. */
final class NativeAudit implements AutoCloseable {
  private static final int FINDING_FIELDS = 4;

  /** For a C call to fill. */
  final long[] address = {0};

  List<AuditFinding> findings() {
    long[] count = {0};
    Pointer first = Abi.wsp_audit_findings(address[0], count);
    long bytes = (long) FINDING_FIELDS * Integer.BYTES;
    return IntStream.range(0, Math.toIntExact(count[0]))
        .mapToObj(index -> finding(index, first.getIntArray(index * bytes, FINDING_FIELDS)))
        .toList();
  }

  private AuditFinding finding(int index, int[] fields) {
    List<List<Integer>> ways = new ArrayList<>();
    for (List<Integer> rest = numbers(index, Abi.AUDIT_WAYS); !rest.isEmpty(); ) {
      int end = rest.indexOf(Wsp.NONE);
      ways.add(rest.subList(0, end));
      rest = rest.subList(end + 1, rest.size());
    }
    return new AuditFinding(
        Codes.SEVERITY.decode(fields[0]),
        Codes.REASON.decode(fields[1]),
        text(index, Abi.AUDIT_CODE, 0),
        text(index, Abi.AUDIT_SENTENCE, 0),
        IntStream.range(0, fields[2]).mapToObj(it -> text(index, Abi.AUDIT_REASON, it)).toList(),
        IntStream.range(0, fields[3]).mapToObj(it -> text(index, Abi.AUDIT_REPAIR, it)).toList(),
        numbers(index, Abi.AUDIT_TASKS),
        numbers(index, Abi.AUDIT_USERS),
        numbers(index, Abi.AUDIT_STARTERS),
        numbers(index, Abi.AUDIT_CONSTRAINTS),
        List.copyOf(ways));
  }

  private String text(int index, int part, int line) {
    return Calls.readText(
        (text, length, error) ->
            Abi.wsp_audit_text(address[0], index, part, line, text, text.length, length, error));
  }

  private List<Integer> numbers(int index, int part) {
    Calls.Fill<int[]> read =
        (room, count, error) ->
            Abi.wsp_audit_numbers(address[0], index, part, room, room.length, count, error);
    return Arrays.stream(Calls.readInts(1, read)).boxed().toList();
  }

  @Override
  public void close() {
    Abi.wsp_audit_free(address[0]);
  }
}
