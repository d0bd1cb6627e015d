package wsp;

import com.sun.jna.Memory;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * The scratch memory for questions about one schema, so reuse it. Calls from several threads take
 * turns; to work in parallel, give each its own.
 */
public final class Solver implements AutoCloseable {
  private final Handle handle;
  private final int tasks;
  private final int users;

  Solver(long address, Schema schema) {
    Callbacks callbacks = schema.handle.callbacks;
    handle = new Handle("solver", address, Abi::wsp_solver_free, Abi::wsp_solver_cancel, callbacks);
    tasks = schema.taskCount();
    users = schema.userCount();
  }

  /** Looks for a complete valid plan. */
  public Solution solve() {
    return solve(Plan.unassigned(tasks));
  }

  /** Looks for a complete valid plan that keeps the assignments of {@code pins}. */
  public Solution solve(Plan pins) {
    int[] kept = pins.toArray();
    int[] plan = new int[tasks];
    return solution(
        plan,
        ask(
            null,
            (solver, none, answer, error) ->
                Abi.wsp_solver_solve(solver, kept, kept.length, answer, plan, tasks, error)));
  }

  /**
   * Says whether the case can still be completed. The plan keeps the history, and has {@link
   * Wsp#NONE} for a skipped task.
   */
  public Solution solve(Case theCase) {
    int[] plan = new int[tasks];
    return solution(
        plan,
        ask(
            theCase.handle,
            (solver, state, answer, error) ->
                Abi.wsp_solver_solve_case(solver, state, answer, plan, tasks, error)));
  }

  /**
   * Says whether the user may do the task now. It allows that only if the user is authorized, no
   * constraint breaks, and the case can still be completed.
   */
  public Decision decide(Case theCase, int task, int user) {
    return ask(
            theCase.handle,
            (solver, state, answer, error) ->
                Abi.wsp_solver_decide(solver, state, task, user, answer, error))
        .decision();
  }

  /** Decides, and in the same step records the task as done if and only if it allows it. */
  public Decision claim(Case theCase, int task, int user) {
    Answer found = new Answer();
    try {
      ask(
          theCase.handle,
          (solver, state, answer, error) ->
              Abi.wsp_solver_claim(solver, state, task, user, answer, error),
          found);
    } catch (IllegalStateException closed) {
      // If the case has changed, a close that came too late to stop that must not hide it.
      if (found.verdict() != Verdict.ALLOW) {
        throw closed;
      }
    }
    return found.decision();
  }

  /** Lists the users who may do the task now. */
  public Listing workList(Case theCase, int task) {
    // Room for any list, so that none is computed twice.
    try (Memory listed = new Memory((users + 1L) * Integer.BYTES)) {
      long[] count = {0};
      Answer found =
          ask(
              theCase.handle,
              (solver, state, answer, error) ->
                  Abi.wsp_solver_work_list(
                      solver, state, task, answer, listed, users, count, error));
      return listing(listed.getIntArray(0, (int) count[0]), found);
    }
  }

  /** Lists the tasks that the user may do now. */
  public Listing taskList(Case theCase, int user) {
    int[] items = new int[tasks];
    long[] count = {0};
    Answer found =
        ask(
            theCase.handle,
            (solver, state, answer, error) ->
                Abi.wsp_solver_task_list(solver, state, user, answer, items, tasks, count, error));
    return listing(Arrays.copyOf(items, (int) count[0]), found);
  }

  /**
   * Says why the schema has no plan. Satisfiable: it has one, which is in the report.
   * Unsatisfiable: the report has the causes of a minimal conflict, then the single changes that
   * would end it. If a limit ended the search for those, the report has its reason, and repairs may
   * be missing.
   */
  public Report explain() {
    return analyse(null, Abi::wsp_solver_explain);
  }

  /** As {@link #explain()}, for a case that may be stuck. */
  public Report explain(Case theCase) {
    return analyse(theCase.handle, Abi::wsp_solver_explain);
  }

  /**
   * Decides as {@link #decide} does. If the case could not be completed, the findings are what
   * {@link #explain(Case)} would give once the request was granted, less the request itself. A
   * limit may leave out repairs.
   */
  public WhyNot whyNot(Case theCase, int task, int user) {
    try (NativeReport report = new NativeReport()) {
      Answer found =
          ask(
              theCase.handle,
              (solver, state, answer, error) ->
                  Abi.wsp_solver_why_not(solver, state, task, user, answer, report.address, error));
      return new WhyNot(found.decision(), report.findings());
    }
  }

  /**
   * Finds the users whose absence alone would leave no valid plan. Satisfiable: the report has them
   * all, perhaps none. Unsatisfiable: there is no plan with nobody absent.
   */
  public Report criticalUsers() {
    return analyse(null, Abi::wsp_solver_critical_users);
  }

  /** As {@link #criticalUsers()}, for the rest of a case. */
  public Report criticalUsers(Case theCase) {
    return analyse(theCase.handle, Abi::wsp_solver_critical_users);
  }

  /**
   * Says whether a valid plan exists whichever users are absent, up to this many. The verdict is
   * resilient, or blocked with a blocking set, which is empty if there is no plan already.
   */
  public Report resiliency(int absences) {
    return analyse(null, withAbsences(absences));
  }

  /** As {@link #resiliency(int)}, for further absences in a case. */
  public Report resiliency(Case theCase, int absences) {
    return analyse(theCase.handle, withAbsences(absences));
  }

  /**
   * Finds up to this many distinct plans. The verdict says whether more exist, so asking for one
   * tells whether it is unique. If it is unknown, the report has those found so far.
   */
  public Report enumerate(int most) {
    return analyse(null, withPlans(most));
  }

  /** As {@link #enumerate(int)}, for the ways to complete a case. */
  public Report enumerate(Case theCase, int most) {
    return analyse(theCase.handle, withPlans(most));
  }

  /** Finds all that is wrong with the schema. */
  public Audit audit() {
    try (NativeAudit audit = new NativeAudit()) {
      Answer found =
          ask(
              null,
              (solver, none, answer, error) ->
                  Abi.wsp_solver_audit(solver, answer, audit.address, error));
      return new Audit(found.verdict(), found.reason(), audit.findings());
    }
  }

  /** Chooses the engine that solves the schema. The monitor and the analyses always search. */
  public void setEngine(Engine engine) {
    set(Abi.OPTION_ENGINE, Codes.ENGINE.encode(engine));
  }

  /** Sets the longest that one call may take, once it has its turn. */
  public void setTimeLimit(Duration limit) {
    set(Abi.OPTION_TIME_LIMIT_NS, Calls.count(TimeUnit.NANOSECONDS.convert(limit)));
  }

  /** Sets the most steps that one call may take. Unlike time, it is reproducible. */
  public void setWorkLimit(long steps) {
    set(Abi.OPTION_WORK_LIMIT, Calls.count(steps));
  }

  /** Sets the most bytes that an engine may fill with patterns or search states. */
  public void setMemoryLimit(long bytes) {
    set(Abi.OPTION_MEMORY_LIMIT, Calls.count(bytes));
  }

  /** Lifts the time, work and memory limits. None is set by default. */
  public void clearLimits() {
    set(Abi.OPTION_TIME_LIMIT_NS, Abi.NO_LIMIT);
    set(Abi.OPTION_WORK_LIMIT, Abi.NO_LIMIT);
    set(Abi.OPTION_MEMORY_LIMIT, Abi.NO_LIMIT);
  }

  /**
   * Sets the threads that a long search may use, 1 by default. With more, the verdict stays the
   * same but the plan may vary.
   */
  public void setThreads(int threads) {
    set(Abi.OPTION_THREADS, Calls.count(threads));
  }

  /** Returns what the solver's last question cost. */
  public Statistics statistics() {
    return handle.useInTurn(Statistics::new);
  }

  /**
   * Makes the running call, and every later one until {@link #resume}, stop searching and answer
   * unknown. Any thread may call it at any time.
   */
  public void cancel() {
    handle.signal(Abi::wsp_solver_cancel);
  }

  /** Lets calls run again after a cancel. */
  public void resume() {
    handle.signal(Abi::wsp_solver_resume);
  }

  /** Frees the solver. A running call stops, and throws {@link IllegalStateException}. */
  @Override
  public void close() {
    handle.close();
  }

  private interface Question {
    int run(long solver, long theCase, int[] answer, long[] error);
  }

  private interface Analysis {
    int run(long solver, long theCase, int[] answer, long[] report, long[] error);
  }

  private Answer ask(Handle theCase, Question question) {
    return ask(theCase, question, new Answer());
  }

  /** The case may be null. It comes second, so that two calls never wait for each other. */
  private Answer ask(Handle theCase, Question question, Answer answer) {
    handle.useInTurn(
        solver -> {
          Handle.Command command =
              (state, error) -> question.run(solver, state, answer.fields, error);
          if (theCase == null) {
            Calls.check(error -> command.run(0, error));
          } else {
            theCase.runInTurn(command);
          }
          return null;
        });
    return answer;
  }

  private Report analyse(Handle theCase, Analysis analysis) {
    try (NativeReport report = new NativeReport()) {
      Answer found =
          ask(
              theCase,
              (solver, state, answer, error) ->
                  analysis.run(solver, state, answer, report.address, error));
      return new Report(found.verdict(), found.reason(), report.findings(), report.plans(tasks));
    }
  }

  private static Analysis withAbsences(int absences) {
    return (solver, state, answer, report, error) ->
        Abi.wsp_solver_resiliency(solver, state, Calls.count(absences), answer, report, error);
  }

  private static Analysis withPlans(int most) {
    return (solver, state, answer, report, error) ->
        Abi.wsp_solver_enumerate(solver, state, Calls.count(most), answer, report, error);
  }

  private static Solution solution(int[] plan, Answer answer) {
    boolean found = answer.verdict() == Verdict.SATISFIABLE;
    return new Solution(
        answer.verdict(), answer.reason(), found ? Optional.of(new Plan(plan)) : Optional.empty());
  }

  private static Listing listing(int[] items, Answer answer) {
    return new Listing(answer.verdict(), answer.reason(), Arrays.stream(items).boxed().toList());
  }

  private void set(int option, long value) {
    handle.runInTurn((solver, error) -> Abi.wsp_solver_set_option(solver, option, value, error));
  }
}
