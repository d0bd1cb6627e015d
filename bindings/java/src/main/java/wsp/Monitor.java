package wsp;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * Answers requests by names, from any number of threads. It keeps no cases: a request brings the
 * text of {@link Case#save}, or {@link Case#EMPTY}, and a change returns a new one. Store that only
 * if the stored case is still the one that was asked about, or two racing claims can both be
 * allowed.
 *
 * <p>A request runs under one policy from start to end. A name that the policy lacks fails with
 * {@link Status#NOT_FOUND}, or in a saved case with {@link Status#MALFORMED}.
 */
public final class Monitor implements AutoCloseable {
  private final Pool pool;
  private final Consumer<String> warn;

  /** Keeps a slow load from overtaking a later one. */
  private final Object loading = new Object();

  /** The settings of a monitor. Each method returns a changed copy. */
  public static final class Options {
    /** A request may search for one second, and a policy that has warnings is refused. */
    public static final Options DEFAULT = new Options(Duration.ofSeconds(1), null);

    private final Duration timeLimit;
    private final Consumer<String> warn;

    private Options(Duration timeLimit, Consumer<String> warn) {
      this.timeLimit = timeLimit;
      this.warn = warn;
    }

    /** Sets the longest that one request may search. */
    public Options timeLimit(Duration limit) {
      return new Options(Objects.requireNonNull(limit, "limit"), warn);
    }

    /** Accepts a policy that has {@link Schema#warnings}, and hands each to {@code warn}. */
    public Options warn(Consumer<String> warn) {
      return new Options(timeLimit, Objects.requireNonNull(warn, "warn"));
    }
  }

  /** Work on a loaded case. */
  public interface Work<T> {
    /** Does it, with the policy in force and one of its solvers. */
    T run(Schema schema, Solver solver, Case theCase);
  }

  /** Makes a monitor for the schema, which it takes over as {@link #swap} does. */
  public Monitor(Schema schema, Options options) {
    pool = new Pool(options.timeLimit);
    warn = options.warn;
    swap(schema);
  }

  /** Makes a monitor for the policy at the path, with the default options. */
  public static Monitor open(Path policy) {
    return open(policy, Options.DEFAULT);
  }

  /** Makes a monitor for the policy at the path, which it reads as {@link Schema#open} does. */
  public static Monitor open(Path policy, Options options) {
    return new Monitor(Schema.open(policy), options);
  }

  /**
   * Puts the policy at the path in force for the requests that begin after it. If it throws, the
   * old policy stays in force.
   */
  public void load(Path policy) {
    synchronized (loading) {
      swap(Schema.open(policy));
    }
  }

  /**
   * As {@link #load}, for a schema that was built in any other way. The monitor closes the schema
   * once it has no use for it, which is at once if this throws.
   */
  public void swap(Schema schema) {
    Objects.requireNonNull(schema, "schema");
    synchronized (loading) {
      if (pool.isInForce(schema)) {
        return;
      }
      try {
        report(schema.warnings());
        pool.install(schema);
      } catch (RuntimeException failure) {
        schema.close();
        throw failure;
      }
    }
  }

  private void report(List<String> warnings) {
    if (warn != null) {
      warnings.forEach(warn);
    } else if (!warnings.isEmpty()) {
      throw Calls.invalid(
          "the policy has warnings: settle them, or accept them with Monitor.Options.warn\n"
              + String.join("\n", warnings));
    }
  }

  /** Says whether the user may do the task now, as {@link Solver#decide} does. */
  public Ruling decide(String savedCase, String task, String user) {
    return rule(Question.DECIDE, savedCase, task, user);
  }

  /** Decides, and if it allows the request, the ruling's case has the task as done. */
  public Ruling claim(String savedCase, String task, String user) {
    return rule(Question.CLAIM, savedCase, task, user);
  }

  /** Decides, and gives the causes and repairs that {@link Solver#whyNot} finds. */
  public Ruling whyNot(String savedCase, String task, String user) {
    return rule(Question.WHY_NOT, savedCase, task, user);
  }

  /** Lists the users who may do the task now. */
  public Names workList(String savedCase, String task) {
    return use(
        savedCase,
        (schema, solver, theCase) ->
            named(solver.workList(theCase, schema.findTask(task)), schema::userName));
  }

  /** Lists the tasks that the user may do now. */
  public Names taskList(String savedCase, String user) {
    return use(
        savedCase,
        (schema, solver, theCase) ->
            named(solver.taskList(theCase, schema.findUser(user)), schema::taskName));
  }

  /**
   * Returns the case with one more fact, which it does not judge; see {@link Case#apply}. A name
   * that its kind does not use is empty.
   */
  public String apply(String savedCase, FactKind kind, String task, String user) {
    return change(savedCase, kind, task, user, Case::apply);
  }

  /** Returns the case with a fact taken back; see {@link Case#retract}. */
  public String retract(String savedCase, FactKind kind, String task, String user) {
    return change(savedCase, kind, task, user, Case::retract);
  }

  /**
   * Lends out the policy in force, one of its solvers and the loaded case, for whatever the other
   * methods do not cover. The work must not keep them, close them or change the solver's settings.
   */
  public <T> T use(String savedCase, Work<T> work) {
    return pool.lend(
        (schema, solver) -> {
          try (Case theCase = schema.loadCase(savedCase)) {
            return work.run(schema, solver, theCase);
          }
        });
  }

  /** Makes later calls throw {@link IllegalStateException}. Those that are running end as usual. */
  @Override
  public void close() {
    pool.close();
  }

  private enum Question {
    DECIDE,
    CLAIM,
    WHY_NOT
  }

  private Ruling rule(Question question, String savedCase, String taskName, String userName) {
    return use(
        savedCase,
        (schema, solver, theCase) -> {
          int task = schema.findTask(taskName);
          int user = schema.findUser(userName);
          WhyNot answer =
              switch (question) {
                case DECIDE -> new WhyNot(solver.decide(theCase, task, user), List.of());
                case CLAIM -> new WhyNot(solver.claim(theCase, task, user), List.of());
                case WHY_NOT -> solver.whyNot(theCase, task, user);
              };
          boolean hasChanged = question == Question.CLAIM && answer.decision().allowed();
          return ruling(schema, task, user, answer, hasChanged ? theCase.save() : savedCase);
        });
  }

  private static Ruling ruling(Schema schema, int task, int user, WhyNot answer, String savedCase) {
    Decision decision = answer.decision();
    List<String> causes = new ArrayList<>();
    List<String> repairs = new ArrayList<>();
    for (Finding finding : answer.findings()) {
      switch (finding.kind()) {
        case REPAIR_DROP, REPAIR_AUTHORIZE, REPAIR_RETRACT -> repairs.add(finding.text());
        case WAY_TASK -> {
          // Its way's sentence has it.
        }
        default -> causes.add(finding.text());
      }
    }
    String text =
        switch (decision.verdict()) {
          case ALLOW -> "";
          case DENY -> schema.denialText(task, user, decision);
          default ->
              "there is no answer: "
                  + decision.reason().name().toLowerCase(Locale.ROOT).replace('_', ' ');
        };
    return new Ruling(
        decision.verdict(),
        decision.reason(),
        decision.constraint() == Wsp.NONE ? "" : schema.constraintName(decision.constraint()),
        text,
        List.copyOf(causes),
        List.copyOf(repairs),
        savedCase);
  }

  private static Names named(Listing listing, IntFunction<String> name) {
    return new Names(
        listing.verdict(), listing.reason(), listing.items().stream().map(name::apply).toList());
  }

  private String change(
      String savedCase, FactKind kind, String task, String user, BiConsumer<Case, Fact> change) {
    boolean hasTask = !task.isEmpty() || kind != FactKind.ABSENT;
    boolean hasUser = !user.isEmpty() || kind != FactKind.SKIPPED && kind != FactKind.RELEASED;
    return use(
        savedCase,
        (schema, solver, theCase) -> {
          int taskNumber = hasTask ? schema.findTask(task) : Wsp.NONE;
          int userNumber = hasUser ? schema.findUser(user) : Wsp.NONE;
          change.accept(theCase, new Fact(kind, taskNumber, userNumber));
          return theCase.save();
        });
  }
}
