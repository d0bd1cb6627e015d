package wsp;

import com.sun.jna.Pointer;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A wsp_report, held only while it is copied out. */
final class NativeReport implements AutoCloseable {
  static final int FINDING_FIELDS = 5;

  /** For a C call to fill. */
  final long[] address = {0};

  List<Plan> plans(int tasks) {
    long[] count = {0};
    Pointer first = Abi.wsp_report_plans(address[0], count);
    return indices(count).mapToObj(index -> new Plan(row(first, index, tasks))).toList();
  }

  List<Finding> findings() {
    long[] count = {0};
    Pointer first = Abi.wsp_report_findings(address[0], count);
    return indices(count)
        .mapToObj(index -> finding(index, row(first, index, FINDING_FIELDS)))
        .toList();
  }

  private Finding finding(int index, int[] fields) {
    int task = fields[2];
    int user = fields[3];
    Optional<Fact> fact =
        fields[1] == Wsp.NONE
            ? Optional.empty()
            : Optional.of(new Fact(Codes.FACT.decode(fields[1]), task, user));
    String sentence =
        Calls.readText(
            (text, length, error) ->
                Abi.wsp_report_text(address[0], index, text, text.length, length, error));
    return new Finding(Codes.FINDING.decode(fields[0]), task, user, fields[4], fact, sentence);
  }

  private static IntStream indices(long[] count) {
    return IntStream.range(0, Math.toIntExact(count[0]));
  }

  // The plans of a schema without tasks lie at NULL.
  private static int[] row(Pointer first, long index, int width) {
    return width == 0 ? new int[0] : first.getIntArray(index * width * Integer.BYTES, width);
  }

  @Override
  public void close() {
    Abi.wsp_report_free(address[0]);
  }
}
