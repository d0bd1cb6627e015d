package wsp.flowable;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ibatis.datasource.unpooled.UnpooledDataSource;
import org.flowable.common.engine.api.FlowableException;
import org.flowable.common.engine.impl.history.HistoryLevel;
import org.flowable.engine.ManagementService;
import org.flowable.engine.ProcessEngine;
import org.flowable.engine.RuntimeService;
import org.flowable.engine.impl.cfg.StandaloneInMemProcessEngineConfiguration;
import org.flowable.eventsubscription.api.EventSubscription;
import org.flowable.job.api.Job;
import org.flowable.task.api.Task;

/**
 * Finds every state in which a bare Flowable engine can rest, by making every move with every value
 * of the conditions. The engine works in one transaction, so a savepoint takes a move back.
 */
final class Explorer implements AutoCloseable {
  /** Where a model allows any number of instances, there are at most so many at once. */
  static final int MAX_INSTANCES = 3;

  private static final int MAX_STATES = 120;

  /** Each token with its parent, and all that tells it from another on the same element. */
  private static final String TOKENS =
      """
      select e.ID_, coalesce(e.PARENT_ID_, e.SUPER_EXEC_, ''), concat_ws(' ',
        e.ACT_ID_,
        e.IS_ACTIVE_,
        (select count(*) from ACT_RU_TASK where EXECUTION_ID_ = e.ID_),
        (select count(*) from ACT_RU_EVENT_SUBSCR where EXECUTION_ID_ = e.ID_),
        (select count(*) from ACT_RU_TIMER_JOB where EXECUTION_ID_ = e.ID_),
        (select listagg(TEXT_, ' ') within group (order by NAME_) from ACT_RU_VARIABLE
          where EXECUTION_ID_ = e.ID_ and NAME_ like 'nrOf%'))
      from ACT_RU_EXECUTION e
      """;

  private final Connection database =
      DriverManager.getConnection("jdbc:h2:mem:;QUERY_CACHE_SIZE=256");
  private final Oracle oracle = new Oracle();
  private final Map<String, State> states = new HashMap<>();
  private final ProcessEngine engine;

  /** The states that follow by completing each open task, and by a message, signal or timer. */
  static final class State {
    final Map<String, Set<State>> afterTask = new HashMap<>();
    final Set<State> afterEvent = new HashSet<>();
    boolean hasEnded;
  }

  /** Answers a model's expressions from a script, which it extends with the highest answers. */
  public static final class Oracle {
    private List<Integer> script;
    private int asked;

    public boolean condition() {
      return choose(2) == 1;
    }

    public int instances() {
      return choose(MAX_INSTANCES + 1) - 1;
    }

    private int choose(int most) {
      if (asked == script.size()) {
        script.add(most);
      }
      return script.get(asked++);
    }
  }

  private record Token(String id, String parent, String label) {}

  Explorer() throws SQLException {
    database.setAutoCommit(false);
    // The engine's own ids come in blocks from a table, which a rollback would hand out again.
    AtomicLong ids = new AtomicLong(1_000_000_000);
    var configuration = new StandaloneInMemProcessEngineConfiguration();
    configuration.setDataSource(neverCommitting(database));
    configuration.setIdGenerator(() -> Long.toString(ids.incrementAndGet()));
    configuration.setDatabaseSchemaUpdate("true");
    configuration.setBeans(Map.of("oracle", oracle));
    configuration.setHistoryLevel(HistoryLevel.NONE);
    configuration.setDisableIdmEngine(true);
    configuration.setDisableEventRegistry(true);
    configuration.setProcessDefinitionCacheLimit(64);
    configuration.setEngineName("explorer");
    engine = configuration.buildProcessEngine();
  }

  private static UnpooledDataSource neverCommitting(Connection connection) {
    Set<String> ignored = Set.of("commit", "rollback", "close", "setAutoCommit");
    Object proxy =
        Proxy.newProxyInstance(
            Explorer.class.getClassLoader(),
            new Class<?>[] {Connection.class},
            (self, method, arguments) ->
                ignored.contains(method.getName()) ? null : method.invoke(connection, arguments));
    return new UnpooledDataSource() {
      @Override
      public Connection getConnection() {
        return (Connection) proxy;
      }
    };
  }

  /** The states in which a case can begin, unless the model has too many states. */
  Optional<Set<State>> explore(String model) throws SQLException {
    states.clear();
    Savepoint empty = database.setSavepoint();
    try {
      engine.getRepositoryService().createDeployment().addString("model.bpmn", model).deploy();
      Set<State> first = new HashSet<>();
      follow(() -> engine.getRuntimeService().startProcessInstanceByKey("main"), first);
      return states.size() > MAX_STATES ? Optional.empty() : Optional.of(first);
    } finally {
      database.rollback(empty);
    }
  }

  /** Makes a move with each script of answers, and explores on from its outcomes. */
  private void follow(Runnable move, Set<State> outcomes) throws SQLException {
    Savepoint before = database.setSavepoint();
    List<Integer> script = new ArrayList<>();
    do {
      oracle.script = script;
      oracle.asked = 0;
      if (states.size() <= MAX_STATES && succeeds(move)) {
        outcomes.add(visit());
      }
      database.rollback(before);
    } while (countDown(script));
  }

  private static boolean succeeds(Runnable move) {
    try {
      move.run();
      return true;
    } catch (FlowableException e) {
      // Conditions that leave no way out are an error in the standard too.
      if (e.getMessage().startsWith("No outgoing sequence flow")) {
        return false;
      }
      throw e;
    }
  }

  /** Turns a script into the next, depth first, unless it is the last. */
  private static boolean countDown(List<Integer> script) {
    while (!script.isEmpty()) {
      int last = script.remove(script.size() - 1);
      if (last > 1) {
        return script.add(last - 1);
      }
    }
    return false;
  }

  private State visit() throws SQLException {
    List<Token> tokens = tokens();
    State state = new State();
    State known = states.putIfAbsent(describe(tokens, ""), state);
    if (known != null) {
      return known;
    }
    state.hasEnded = tokens.isEmpty();
    List<Task> tasks = engine.getTaskService().createTaskQuery().list();
    for (Task task : tasks) {
      String name = task.getTaskDefinitionKey();
      // wsp takes the instances of a branch or a sub-process one after another, so these wait.
      if (tokens.stream().noneMatch(it -> it.label.startsWith(name + ModelGenerator.REST))) {
        Set<State> outcomes = state.afterTask.computeIfAbsent(name, it -> new HashSet<>());
        follow(() -> engine.getTaskService().complete(task.getId()), outcomes);
      }
    }
    List<String> open = tasks.stream().map(Task::getTaskDefinitionKey).toList();
    for (EventSubscription event :
        engine.getRuntimeService().createEventSubscriptionQuery().list()) {
      if (Collections.frequency(open, event.getEventName()) < MAX_INSTANCES) {
        follow(() -> send(event), state.afterEvent);
      }
    }
    for (Job timer : engine.getManagementService().createTimerJobQuery().list()) {
      follow(() -> fire(timer), state.afterEvent);
    }
    return state;
  }

  private void send(EventSubscription event) {
    RuntimeService runtime = engine.getRuntimeService();
    if (event.getEventType().equals("signal")) {
      runtime.signalEventReceived(event.getEventName(), event.getExecutionId());
    } else {
      runtime.messageEventReceived(event.getEventName(), event.getExecutionId());
    }
  }

  private void fire(Job timer) {
    ManagementService jobs = engine.getManagementService();
    jobs.executeJob(jobs.moveTimerToExecutableJob(timer.getId()).getId());
  }

  private List<Token> tokens() throws SQLException {
    List<Token> tokens = new ArrayList<>();
    try (Statement statement = database.createStatement();
        ResultSet rows = statement.executeQuery(TOKENS)) {
      while (rows.next()) {
        tokens.add(new Token(rows.getString(1), rows.getString(2), rows.getString(3)));
      }
    }
    return tokens;
  }

  /** The tree of tokens below a parent, without their ids. */
  private static String describe(List<Token> tokens, String parent) {
    return tokens.stream()
        .filter(token -> token.parent.equals(parent))
        .map(token -> token.label + describe(tokens, token.id))
        .sorted()
        .collect(joining(",", "(", ")"));
  }

  @Override
  public void close() throws SQLException {
    engine.close();
    database.close();
  }
}
