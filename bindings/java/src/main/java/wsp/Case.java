package wsp;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One running instance of a schema: who did what, which tasks are skipped, and who is excluded or
 * absent. It works with any solver of its schema. Calls from several threads take turns.
 */
public final class Case implements AutoCloseable {
  /**
   * The saved form of a case in which nothing has happened. The empty text is no case: a lost
   * history must not pass for a new one.
   */
  public static final String EMPTY = "{\"version\": 1, \"facts\": []}\n";

  static final int FACT_FIELDS = 3;

  /** Room for about thirty facts. */
  private static final int USUAL_BYTES = 2047;

  final Handle handle;

  Case(long address, Callbacks callbacks) {
    handle = new Handle("case", address, Abi::wsp_case_free, callbacks);
  }

  /** Makes a case with the same facts. Changing either leaves the other alone. */
  public Case copy() {
    return handle.useInTurn(theCase -> handle.make(Abi::wsp_case_copy, Case::new));
  }

  /**
   * Returns the case as JSON text. That has names for numbers, so {@link Schema#loadCase} reads it
   * into any schema that has those names, in this or any later release.
   */
  public String save() {
    return handle.useInTurn(
        theCase ->
            Calls.readText(
                USUAL_BYTES,
                (text, length, error) ->
                    Abi.wsp_case_save(theCase, text, text.length, length, error)));
  }

  /**
   * Adds a fact. It does not judge: any history loads, even one that is no longer authorized or
   * leaves the case stuck. To check first, use {@link Solver#claim}.
   *
   * <p>It fails if a task would be both done and skipped, or done by two users. Stating a fact
   * again changes nothing. With a flow, done tasks come in order, and to state one again is rework:
   * it fails if the task cannot come next, or if a skip would leave no way to the end.
   */
  public void apply(Fact fact) {
    int kind = Codes.FACT.encode(fact.kind());
    handle.runInTurn(
        (theCase, error) -> Abi.wsp_case_apply(theCase, kind, fact.task(), fact.user(), error));
  }

  /** Takes a fact back, if it holds. */
  public void retract(Fact fact) {
    int kind = Codes.FACT.encode(fact.kind());
    handle.runInTurn(
        (theCase, error) -> Abi.wsp_case_retract(theCase, kind, fact.task(), fact.user(), error));
  }

  /** Makes the task open again, whoever did it. */
  public void release(int task) {
    retract(Fact.done(task, Abi.ANY_USER));
  }

  /** Ends every exclusion from the task. */
  public void clearExclusions(int task) {
    retract(Fact.excluded(task, Abi.ANY_USER));
  }

  /**
   * Returns what may come next. Without a flow, that is the tasks that are neither done nor
   * skipped, and the case may end when there is none.
   */
  public Next next() {
    int[] tasks = new int[Wsp.MAX_TASKS];
    long[] count = {0};
    int[] mayEnd = {0};
    handle.runInTurn(
        (theCase, error) -> Abi.wsp_case_next(theCase, tasks, tasks.length, count, mayEnd, error));
    return new Next(Arrays.stream(tasks, 0, (int) count[0]).boxed().toList(), mayEnd[0] != 0);
  }

  /**
   * Returns the whole state. {@link Schema#replay} makes a case of it, also on a later schema that
   * numbers tasks and users alike.
   */
  public List<Fact> facts() {
    return handle.useInTurn(Case::readFacts);
  }

  private static List<Fact> readFacts(long theCase) {
    int[] fields =
        Calls.readInts(
            FACT_FIELDS,
            (room, count, error) ->
                Abi.wsp_case_facts(theCase, room, room.length / FACT_FIELDS, count, error));
    return IntStream.iterate(0, at -> at < fields.length, at -> at + FACT_FIELDS)
        .mapToObj(at -> new Fact(Codes.FACT.decode(fields[at]), fields[at + 1], fields[at + 2]))
        .toList();
  }

  /** Frees the case. */
  @Override
  public void close() {
    handle.close();
  }
}
