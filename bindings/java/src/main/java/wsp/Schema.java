package wsp;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/** Tasks, users, authorizations and constraints. It never changes, and threads may share it. */
public final class Schema implements AutoCloseable {
  final Handle handle;

  Schema(long address, Callbacks callbacks) {
    handle = new Handle("schema", address, Abi::wsp_schema_free, callbacks);
  }

  /**
   * Reads a schema from the bytes of a file in any format: a policy in TOML or JSON, or an instance
   * in the keyword or matrix format. It opens no file. Messages cite the name, which may be empty.
   */
  public static Schema load(String name, byte[] data) {
    return load(new Source(name, data, null).readBy(Abi::wsp_schema_load));
  }

  /** Reads a policy, with the bytes of its staff list in CSV. */
  public static Schema load(String name, byte[] data, byte[] staff) {
    return load(Source.withStaff(name, data, staff).readBy(Abi::wsp_schema_load));
  }

  private static Schema load(Calls.CallWith<long[]> create) {
    return new Schema(Calls.readLong(create), new Callbacks());
  }

  /**
   * Reads a schema from a file, with any staff list and model that it names. Those are looked for
   * from its folder. A file that cannot be read fails with {@link Status#UNREADABLE}.
   */
  public static Schema open(Path file) {
    // The name of an entry in a jar could well be that of another file on the disk.
    if (file.getFileSystem() != FileSystems.getDefault()) {
      throw new WspException(Status.UNREADABLE, file.toUri() + " is not on disk: load its bytes");
    }
    byte[] path = Calls.utf8(file.toString());
    return load((made, error) -> Abi.wsp_schema_open(path, path.length, made, error));
  }

  /** Makes a solver with the default options. */
  public Solver newSolver() {
    return handle.make(Abi::wsp_solver_new, (solver, callbacks) -> new Solver(solver, this));
  }

  /** Starts a case in which nothing has happened. */
  public Case newCase() {
    return handle.make(Abi::wsp_case_new, Case::new);
  }

  /** Makes a case from its {@link Case#facts}, which it applies in order. */
  public Case replay(List<Fact> facts) {
    int[] fields =
        facts.stream()
            .flatMapToInt(it -> IntStream.of(Codes.FACT.encode(it.kind()), it.task(), it.user()))
            .toArray();
    int count = fields.length / Case.FACT_FIELDS;
    return handle.make(
        (it, made, error) -> Abi.wsp_case_replay(it, fields, count, made, error), Case::new);
  }

  /**
   * Makes a case from the text of {@link Case#save}. It does not judge the history, but a name that
   * the schema lacks fails with {@link Status#MALFORMED}.
   */
  public Case loadCase(String savedCase) {
    byte[] text = Calls.utf8(savedCase);
    return handle.make(
        (it, made, error) -> Abi.wsp_case_load(it, text, text.length, made, error), Case::new);
  }

  /** Returns the number of tasks. */
  public int taskCount() {
    return count(Abi.TASK);
  }

  /** Returns the number of users. */
  public int userCount() {
    return count(Abi.USER);
  }

  /** Returns the number of constraints. */
  public int constraintCount() {
    return count(Abi.CONSTRAINT);
  }

  /** Returns the name of a task. */
  public String taskName(int task) {
    return name(Abi.TASK, task);
  }

  /** Returns the name of a user. */
  public String userName(int user) {
    return name(Abi.USER, user);
  }

  /** Returns the name of a constraint, which is empty if it was given none. */
  public String constraintName(int constraint) {
    return name(Abi.CONSTRAINT, constraint);
  }

  /** Returns the task of this name, or fails with {@link Status#NOT_FOUND}. */
  public int findTask(String name) {
    return find(Abi.TASK, name);
  }

  /**
   * Returns the user of this name, or fails with {@link Status#NOT_FOUND} and suggests the nearest.
   * Names from a policy are compared as the policy compares them, here and for tasks and
   * constraints. Names given to a builder must be exact.
   */
  public int findUser(String name) {
    return find(Abi.USER, name);
  }

  /** Returns the first constraint of this name, or fails with {@link Status#NOT_FOUND}. */
  public int findConstraint(String name) {
    return find(Abi.CONSTRAINT, name);
  }

  /**
   * Returns the doubts about the policy and the staff list from which the schema was loaded, each
   * with its place. Each may mean that somebody is authorized who should not be, so show them or
   * refuse the schema.
   */
  public List<String> warnings() {
    int count = handle.readInt(Abi::wsp_schema_warning_count);
    return handle.use(
        schema -> IntStream.range(0, count).mapToObj(number -> warning(schema, number)).toList());
  }

  private static String warning(long schema, int number) {
    return Calls.readText(
        (text, length, error) ->
            Abi.wsp_schema_warning(schema, number, text, text.length, length, error));
  }

  /** Checks a whole or partial plan. */
  public Check check(Plan plan) {
    return handle.use(schema -> check(schema, plan.toArray()));
  }

  private static Check check(long schema, int[] users) {
    int[] flags = {0};
    try (NativeReport report = new NativeReport()) {
      Calls.check(
          error -> Abi.wsp_schema_check(schema, users, users.length, flags, report.address, error));
      return new Check(
          (flags[0] & Abi.PLAN_AUTHORIZED) != 0,
          (flags[0] & Abi.PLAN_ELIGIBLE) != 0,
          (flags[0] & Abi.PLAN_COMPLETE) != 0,
          report.findings());
    }
  }

  /** Says why the user was denied the task. The wording is for people, and may change. */
  public String denialText(int task, int user, Decision denial) {
    int[] answer = Answer.encode(denial);
    return handle.use(
        schema ->
            Calls.readText(
                (text, length, error) ->
                    Abi.wsp_schema_denial_text(
                        schema, task, user, answer, text, text.length, length, error)));
  }

  /** Frees the schema. Its solvers and cases live on. */
  @Override
  public void close() {
    handle.close();
  }

  private int count(int entity) {
    return handle.readInt((it, count, error) -> Abi.wsp_schema_count(it, entity, count, error));
  }

  private String name(int entity, int number) {
    return handle.use(
        schema ->
            Calls.readText(
                (text, length, error) ->
                    Abi.wsp_schema_name(schema, entity, number, text, text.length, length, error)));
  }

  private int find(int entity, String name) {
    byte[] text = Calls.utf8(name);
    return handle.readInt(
        (it, number, error) -> Abi.wsp_schema_find(it, entity, text, text.length, number, error));
  }
}
