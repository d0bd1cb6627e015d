package wsp.flowable;

import static wsp.flowable.Models.file;
import static wsp.flowable.Models.gateways;
import static wsp.flowable.Models.process;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowable.task.api.Task;
import org.junit.jupiter.api.Test;

/**
 * The benchmark of {@code make bench-flowable}. A bare engine and two guarded ones take turns to
 * run the same cases, and only claiming and completing are timed.
 */
class Overhead {
  private static final int WARM_UP_CASES = Integer.getInteger("wsp.warm", 1200);
  private static final int CASES = Integer.getInteger("wsp.cases", 150);
  private static final int[] USERS =
      Arrays.stream(System.getProperty("wsp.users", "5,20,100").split(","))
          .mapToInt(Integer::parseInt)
          .toArray();
  private static final List<String> TASKS = List.of("a", "b", "c", "d", "e", "f");

  private final Random random = new Random(Long.getLong("wsp.seed", 1));

  private record Shape(String name, String elements, String... paths) {}

  private static final List<Shape> SHAPES =
      List.of(
          new Shape("in a row", "", "start a b c d e f end"),
          new Shape(
              "two side by side",
              gateways("parallel", "fork", "join"),
              "start a b fork c join e f end",
              "fork d join"));

  @Test
  void measure() {
    try (Fixture bare = new Fixture(null);
        Fixture guarded = new Fixture(new WspConfigurator());
        Fixture keeping = new Fixture(new WspConfigurator().keepCandidates())) {
      List<Fixture> engines = List.of(bare, guarded, keeping);
      time(engines, SHAPES.get(1), 5, true, WARM_UP_CASES);
      System.out.println("| six tasks | candidates | bare | added | with `keepCandidates` |");
      System.out.println("|---|---|---|---|---|");
      for (Shape shape : SHAPES) {
        for (boolean isGroup : new boolean[] {false, true}) {
          for (int users : USERS) {
            double[] times = time(engines, shape, users, isGroup, CASES);
            System.out.printf(
                Locale.ROOT,
                "| %s | a %s of %d | %.1f ms | %.0f%% | %.0f%% |%n",
                shape.name,
                isGroup ? "group" : "list",
                users,
                times[0] / 1e3,
                100 * (times[1] / times[0] - 1),
                100 * (times[2] / times[0] - 1));
          }
        }
      }
    }
  }

  /** For each engine, the microseconds that a task takes in its median case. */
  private double[] time(List<Fixture> engines, Shape shape, int users, boolean isGroup, int cases) {
    List<String> names = IntStream.range(0, users).mapToObj(user -> "user" + user).toList();
    String assignment =
        isGroup ? "candidateGroups='clerks'" : "candidateUsers='" + String.join(",", names) + "'";
    String tasks =
        TASKS.stream()
            .map(id -> "<userTask id='%s' flowable:%s/>".formatted(id, assignment))
            .collect(Collectors.joining());
    String model = file(process("p", tasks + shape.elements, shape.paths));
    String policy =
        """
        version = 2
        roles = ['clerks']
        users = { %s.roles = ['clerks'] }
        constraints = [
          { kind = 'separation', tasks = ['a', 'b', 'e'] },
          { kind = 'separation', tasks = ['c', 'd'] },
          { kind = 'separation', tasks = ['e', 'f'] },
        ]
        """
            .formatted(String.join(".roles = ['clerks'], ", names));
    List<String> definitions =
        engines.stream().map(it -> it.deploy("p.bpmn", model, "p.toml", policy)).toList();

    long[][] times = new long[engines.size()][cases];
    for (int round = 0; round < cases; round++) {
      int first = random.nextInt(users);
      for (int turn = 0; turn < engines.size(); turn++) {
        int side = (round + turn) % engines.size();
        times[side][round] = run(engines.get(side), definitions.get(side), names, first);
      }
    }
    return IntStream.range(0, engines.size())
        .mapToLong(side -> Arrays.stream(times[side]).sorted().toArray()[cases / 2])
        .mapToDouble(nanoseconds -> nanoseconds / 1e3 / TASKS.size())
        .toArray();
  }

  /** Any five tasks in a row get different users, which keeps the rules. */
  private static long run(Fixture it, String definition, List<String> users, int first) {
    it.start(definition);
    long total = 0;
    for (String key : TASKS) {
      Task task =
          it.tasks
              .createTaskQuery()
              .processInstanceId(it.instance)
              .taskDefinitionKey(key)
              .singleResult();
      String user = users.get((first + TASKS.indexOf(key)) % users.size());
      long start = System.nanoTime();
      it.tasks.claim(task.getId(), user);
      it.tasks.complete(task.getId());
      total += System.nanoTime() - start;
    }
    // So that the tables, and with them the times, do not grow.
    it.engine.getHistoryService().deleteHistoricProcessInstance(it.instance);
    return total;
  }
}
