package wsp.flowable;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.flowable.engine.ProcessEngine;
import org.flowable.engine.RuntimeService;
import org.flowable.engine.TaskService;
import org.flowable.engine.impl.cfg.StandaloneProcessEngineConfiguration;
import org.flowable.engine.repository.DeploymentBuilder;
import org.flowable.engine.runtime.ProcessInstance;
import org.flowable.identitylink.api.IdentityLink;
import org.flowable.task.api.Task;
import org.junit.jupiter.api.function.Executable;
import wsp.Reason;

/** A real engine on H2, and the process instance that it started last. */
final class Fixture implements AutoCloseable {
  /** What the plug-in has logged. */
  static final List<String> LOGGED = new ArrayList<>();

  private static final Logger ENGINE_LOG = Logger.getLogger("org.flowable");
  private static final Logger PLUG_IN_LOG = Logger.getLogger("wsp.flowable");

  static {
    ENGINE_LOG.setLevel(Level.OFF);
    PLUG_IN_LOG.setUseParentHandlers(false);
    PLUG_IN_LOG.addHandler(
        new Handler() {
          @Override
          public synchronized void publish(LogRecord line) {
            LOGGED.add(line.getMessage());
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        });
  }

  final WspConfigurator wsp;
  final ProcessEngine engine;
  final TaskService tasks;
  String instance;

  Fixture(WspConfigurator wsp) {
    this(wsp, newDatabase());
  }

  /** With null for the configurator, the engine is bare. */
  Fixture(WspConfigurator wsp, String database) {
    StandaloneProcessEngineConfiguration configuration = new StandaloneProcessEngineConfiguration();
    configuration.setJdbcUrl(database).setDatabaseSchemaUpdate("true");
    configuration.setDisableEventRegistry(true).setCreateDiagramOnDeploy(false);
    configuration.setEngineName(UUID.randomUUID().toString());
    if (wsp != null) {
      configuration.addConfigurator(wsp);
    }
    this.wsp = wsp;
    engine = configuration.buildProcessEngine();
    tasks = engine.getTaskService();
  }

  static String newDatabase() {
    return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
  }

  /** Deploys names and contents in turn, and returns the id of the process "p". */
  String deploy(String... resources) {
    DeploymentBuilder builder = engine.getRepositoryService().createDeployment();
    for (int at = 0; at < resources.length; at += 2) {
      builder.addString(resources[at], resources[at + 1]);
    }
    return engine
        .getRepositoryService()
        .createProcessDefinitionQuery()
        .deploymentId(builder.deploy().getId())
        .processDefinitionKey("p")
        .singleResult()
        .getId();
  }

  void start(String model, String policy) {
    start(deploy("p.bpmn", model, "p.toml", policy));
  }

  void start(String definition) {
    instance = engine.getRuntimeService().startProcessInstanceById(definition).getId();
  }

  /** The open tasks, in called processes too. */
  List<Task> open() {
    RuntimeService runtime = engine.getRuntimeService();
    Stream<String> called =
        runtime.createProcessInstanceQuery().superProcessInstanceId(instance).list().stream()
            .map(ProcessInstance::getId);
    List<String> instances = Stream.concat(Stream.of(instance), called).toList();
    return tasks.createTaskQuery().processInstanceIdIn(instances).list();
  }

  Task task(String key) {
    return open().stream().filter(it -> it.getTaskDefinitionKey().equals(key)).findFirst().get();
  }

  String id(String key) {
    return task(key).getId();
  }

  void perform(String key, String user) {
    tasks.claim(id(key), user);
    tasks.complete(id(key));
  }

  /** Users by name, and groups with a "@". */
  List<String> candidates(Task task) {
    return tasks.getIdentityLinksForTask(task.getId()).stream()
        .filter(link -> link.getType().equals("candidate"))
        .map(Fixture::holder)
        .sorted()
        .toList();
  }

  String candidates(String key) {
    return String.join(" ", candidates(task(key)));
  }

  private static String holder(IdentityLink link) {
    return link.getUserId() != null ? link.getUserId() : "@" + link.getGroupId();
  }

  /** Checks that the call is refused for this reason, and that no row of any table changes. */
  RefusedException refuses(Reason reason, Executable call) {
    List<String> before = dump();
    RefusedException refusal = assertThrows(RefusedException.class, call);
    assertEquals(reason, refusal.reason(), refusal.getMessage());
    assertEquals(before, dump());
    return refusal;
  }

  /** The engine draws ids in a transaction of its own. */
  List<String> dump() {
    return query("SCRIPT SIMPLE NOSETTINGS").stream()
        .filter(line -> line.startsWith("INSERT") && !line.contains("next.dbid"))
        .toList();
  }

  List<String> query(String sql) {
    List<String> values = new ArrayList<>();
    try (Connection connection =
            engine.getProcessEngineConfiguration().getDataSource().getConnection();
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      while (rows.next()) {
        values.add(rows.getString(1));
      }
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
    return values;
  }

  @Override
  public void close() {
    engine.close();
  }
}
