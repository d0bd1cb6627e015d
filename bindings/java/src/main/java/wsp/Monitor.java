package wsp;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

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
  private final Options options;
  private final Queue<Reply> idleReplies = new ConcurrentLinkedQueue<>();

  /**
   * Null once it is closed. Each schema has a C monitor of its own, since a request has to know
   * whose callbacks it may run.
   */
  private final AtomicReference<Handle> inForce = new AtomicReference<>(own(0L, null));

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
    this.options = Objects.requireNonNull(options, "options");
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
      Handle old = inForce.get();
      if (old != null && old.schema == schema) {
        // askJson may have put another policy in its place.
        install(old, schema);
        return;
      }
      try {
        Handle next = prepare(schema);
        if (old == null || !inForce.compareAndSet(old, next)) {
          next.close();
          throw closed();
        }
        old.close();
      } catch (RuntimeException failure) {
        schema.close();
        throw failure;
      }
    }
  }

  private Handle prepare(Schema schema) {
    List<String> warnings = schema.warnings();
    if (options.warn != null) {
      warnings.forEach(options.warn);
    } else if (!warnings.isEmpty()) {
      throw Calls.invalid(
          "the policy has warnings: settle them, or accept them with Monitor.Options.warn\n"
              + String.join("\n", warnings));
    }
    long limit = Calls.count(TimeUnit.NANOSECONDS.convert(options.timeLimit));
    Handle next = schema.handle.make(Abi::wsp_monitor_new, Monitor::own);
    next.schema = schema;
    next.run((it, error) -> Abi.wsp_monitor_set_option(it, Abi.OPTION_TIME_LIMIT_NS, limit, error));
    // This makes a first solver, which shows that the schema can be used.
    install(next, schema);
    return next;
  }

  private static Handle own(long monitor, Callbacks callbacks) {
    return new Handle("monitor", monitor, Abi::wsp_monitor_free, callbacks);
  }

  private static void install(Handle monitor, Schema schema) {
    monitor.run((it, error) -> schema.handle.use(from -> Abi.wsp_monitor_swap(it, from, error)));
  }

  /** Says whether the user may do the task now, as {@link Solver#decide} does. */
  public Ruling decide(String savedCase, String task, String user) {
    return rule(Abi.ASK_DECIDE, savedCase, task, user);
  }

  /** Decides, and if it allows the request, the ruling's case has the task as done. */
  public Ruling claim(String savedCase, String task, String user) {
    return rule(Abi.ASK_CLAIM, savedCase, task, user);
  }

  /**
   * Decides, and if it allows the request, the ruling's case has an open claim. That counts in
   * every later request, until the user does the task or gives it up, or the case moves on.
   */
  public Ruling assign(String savedCase, String task, String user) {
    return rule(Abi.ASK_ASSIGN, savedCase, task, user);
  }

  /** Returns the case with an open claim given up. */
  public String unassign(String savedCase, String task, String user) {
    return change(Abi.ASK_UNASSIGN, 0, savedCase, task, user);
  }

  /** Decides, and gives the causes and repairs that {@link Solver#whyNot} finds. */
  public Ruling whyNot(String savedCase, String task, String user) {
    return rule(Abi.ASK_WHY_NOT, savedCase, task, user);
  }

  /** Lists the users who may do the task now. */
  public Names workList(String savedCase, String task) {
    return list(Abi.ASK_WORK_LIST, savedCase, task, "");
  }

  /** Lists the tasks that the user may do now. */
  public Names taskList(String savedCase, String user) {
    return list(Abi.ASK_TASK_LIST, savedCase, "", user);
  }

  /** Lists the tasks that may come next, whoever does them. */
  public Names nextTasks(String savedCase) {
    return list(Abi.ASK_NEXT, savedCase, "", "");
  }

  /** Returns whether the flow lets the case end here. */
  public boolean mayEnd(String savedCase) {
    return rule(Abi.ASK_MAY_END, savedCase, "", "").allowed();
  }

  /**
   * Returns the case with one more fact, which it does not judge; see {@link Case#apply}. A name
   * that its kind does not use is empty.
   */
  public String apply(String savedCase, FactKind kind, String task, String user) {
    return change(request(kind), 0, savedCase, task, user);
  }

  /** Returns the case with a fact taken back; see {@link Case#retract}. */
  public String retract(String savedCase, FactKind kind, String task, String user) {
    return change(request(kind), Abi.FLAG_UNDO, savedCase, task, user);
  }

  /**
   * Answers any request of {@code wsp ask}, and so gives evidence and takes times and notes. A
   * fault in the request is an answer with "error". A request can be to swap the policy for any
   * file, whatever its warnings, so do not pass on one from a stranger.
   */
  public String askJson(String request) {
    byte[] text = Calls.utf8(request);
    return withReply(
        (monitor, reply, error) ->
            Abi.wsp_monitor_ask_json(monitor, 0, text, text.length, reply.address, error),
        Reply::document);
  }

  /**
   * Lends out the policy in force, one of its solvers and the loaded case, for whatever the other
   * methods do not cover. The work must not keep them, close them or change the solver's settings.
   * It refuses a case that has open claims, or no longer fits the flow.
   */
  public <T> T use(String savedCase, Work<T> work) {
    byte[] saved = Calls.utf8(savedCase);
    return serve(
        (it, callbacks) -> {
          long[][] lent = new long[3][1];
          Calls.check(
              error ->
                  Abi.wsp_monitor_lend(it, saved, saved.length, lent[0], lent[1], lent[2], error));
          try (Schema schema = new Schema(lent[0][0], callbacks);
              Solver solver = new Solver(lent[1][0], schema);
              Case theCase = new Case(lent[2][0], callbacks)) {
            return work.run(schema, solver, theCase);
          }
        });
  }

  /** Makes later calls throw {@link IllegalStateException}. Those that are running end as usual. */
  @Override
  public void close() {
    Handle old = inForce.getAndSet(null);
    if (old != null) {
      old.close();
    }
  }

  private Ruling rule(int request, String savedCase, String task, String user) {
    return ask(request, Abi.FLAG_TEXT, savedCase, task, user, it -> it.ruling(request, savedCase));
  }

  private Names list(int request, String savedCase, String task, String user) {
    return ask(request, 0, savedCase, task, user, Reply::names);
  }

  private String change(int request, int flags, String savedCase, String task, String user) {
    return ask(request, flags, savedCase, task, user, Reply::document);
  }

  private static int request(FactKind kind) {
    return switch (kind) {
      case DONE -> Abi.ASK_RECORD;
      case SKIPPED -> Abi.ASK_SKIP;
      case EXCLUDED -> Abi.ASK_EXCLUDE;
      case ABSENT -> Abi.ASK_ABSENT;
      case RELEASED -> Abi.ASK_RELEASE_IN_PLACE;
    };
  }

  private <T> T ask(
      int request, int flags, String savedCase, String task, String user, Function<Reply, T> read) {
    byte[] saved = Calls.utf8(savedCase);
    byte[] what = Calls.utf8(task);
    byte[] who = Calls.utf8(user);
    return withReply(
        (monitor, reply, error) ->
            Abi.wsp_monitor_ask_saved(
                monitor,
                request,
                flags,
                saved,
                saved.length,
                what,
                what.length,
                who,
                who.length,
                reply.answer.fields,
                reply.address,
                error),
        read);
  }

  private <T> T withReply(Handle.Query<Reply> call, Function<Reply, T> read) {
    Reply reply = Objects.requireNonNullElseGet(idleReplies.poll(), Reply::new);
    try {
      return serve(
          (monitor, callbacks) -> {
            Calls.check(error -> call.run(monitor, reply, error));
            return read.apply(reply);
          });
    } finally {
      idleReplies.add(reply);
    }
  }

  /** Runs the body under the policy in force, to its end even if that is replaced meanwhile. */
  private <T> T serve(BiFunction<Long, Callbacks, T> body) {
    while (true) {
      Handle monitor = inForce.get();
      if (monitor == null) {
        throw closed();
      } else if (monitor.enter()) {
        return monitor.runAndLeave(address -> body.apply(address, monitor.callbacks));
      }
    }
  }

  private static IllegalStateException closed() {
    return new IllegalStateException("the monitor is closed");
  }
}
