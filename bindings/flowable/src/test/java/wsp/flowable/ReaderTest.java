package wsp.flowable;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import wsp.Case;
import wsp.Fact;
import wsp.Next;
import wsp.Schema;
import wsp.SchemaBuilder;
import wsp.WspException;
import wsp.flowable.Explorer.State;
import wsp.flowable.ModelGenerator.Construct;
import wsp.flowable.ModelGenerator.Model;

/**
 * Flowable judges the BPMN reader. After a history of a generated model, the tasks that Flowable
 * can have open must be just those that may come next, and so for the end of the case. The
 * properties {@code wsp.judge.first} and {@code wsp.judge.models} choose other seeds.
 */
class ReaderTest {
  private static final int FIRST_SEED = Integer.getInteger("wsp.judge.first", 0);
  private static final int MODELS = Integer.getInteger("wsp.judge.models", 44);

  /** Of the histories that Flowable cannot tell apart, so many are continued. */
  private static final int ALIKE_HISTORIES = 8;

  private static final String POLICY =
      """
      version = 2
      process = { file = "model.bpmn", id = "main" }
      users = ["ann", "bob"]
      """;

  private record Offer(Set<String> tasks, boolean mayEnd) {}

  private record History(List<String> tasks, Set<State> states) {}

  @Test
  void flowableOffersJustWhatMayComeNext() throws SQLException {
    Logger log = Logger.getLogger("org.flowable");
    Level level = log.getLevel();
    log.setLevel(Level.OFF);
    Map<Construct, Integer> uses = new EnumMap<>(Construct.class);
    int judged = 0;
    int histories = 0;
    try (Explorer explorer = new Explorer()) {
      for (int seed = FIRST_SEED; seed < FIRST_SEED + MODELS; seed++) {
        Model model = ModelGenerator.generate(seed);
        int compared = judge(explorer, "seed " + seed, model);
        if (compared > 0) {
          judged++;
          histories += compared;
          model.constructs().forEach(construct -> uses.merge(construct, 1, Integer::sum));
        }
      }
    } finally {
      log.setLevel(level);
    }
    System.out.printf("%d of %d models judged, on %d histories%n", judged, MODELS, histories);
    assertTrue(judged >= MODELS * 4 / 5, "too many models are skipped");
    for (Construct construct : Construct.values()) {
      assertTrue(uses.getOrDefault(construct, 0) >= MODELS / 20, construct + " is rare: " + uses);
    }
  }

  /** Returns the number of histories compared: none if the model is refused or too large. */
  private static int judge(Explorer explorer, String name, Model model) throws SQLException {
    Optional<Schema> loaded = load(model);
    if (loaded.isEmpty()) {
      return 0;
    }
    try (Schema schema = loaded.get()) {
      Optional<Set<State>> first =
          assertDoesNotThrow(
              () -> explorer.explore(model.xml()), () -> name + " in\n" + model.xml());
      return first.isEmpty() ? 0 : compare(name, model, schema, first.get());
    }
  }

  private static Optional<Schema> load(Model model) {
    try (SchemaBuilder builder =
        SchemaBuilder.loadProcess(
            "policy.toml", POLICY.getBytes(UTF_8), null, model.xml().getBytes(UTF_8))) {
      return Optional.of(builder.build());
    } catch (WspException refusal) {
      return Optional.empty();
    }
  }

  private static int compare(String name, Model model, Schema schema, Set<State> first) {
    Map<Set<State>, Integer> visits = new HashMap<>();
    Queue<History> waiting = new ArrayDeque<>(List.of(new History(List.of(), first)));
    int compared = 0;
    for (; !waiting.isEmpty(); compared++) {
      History history = waiting.remove();
      Set<State> states = afterAnyEvents(history.states);
      Map<String, Set<State>> open = new TreeMap<>();
      for (State state : states) {
        state.afterTask.forEach(
            (task, after) -> open.computeIfAbsent(task, it -> new HashSet<>()).addAll(after));
      }
      assertEquals(
          new Offer(open.keySet(), states.stream().anyMatch(state -> state.hasEnded)),
          offer(schema, history.tasks),
          () -> "%s after %s in%n%s%n".formatted(name, history.tasks, model.xml()));
      if (visits.merge(states, 1, Integer::sum) <= ALIKE_HISTORIES) {
        for (String task : open.keySet()) {
          List<String> longer = new ArrayList<>(history.tasks);
          longer.add(task);
          // After its last instance, the explorer could not show that another may come.
          if (!model.unbounded().contains(task)
              || Collections.frequency(longer, task) < Explorer.MAX_INSTANCES) {
            waiting.add(new History(longer, open.get(task)));
          }
        }
      }
    }
    return compared;
  }

  private static Set<State> afterAnyEvents(Set<State> states) {
    Set<State> reached = new HashSet<>(states);
    Queue<State> waiting = new ArrayDeque<>(states);
    while (!waiting.isEmpty()) {
      waiting.remove().afterEvent.stream().filter(reached::add).forEach(waiting::add);
    }
    return reached;
  }

  private static Offer offer(Schema schema, List<String> history) {
    try (Case instance = schema.newCase()) {
      Map<String, Integer> turns = new HashMap<>();
      for (String task : history) {
        // The users take turns, as a count needs different ones.
        int user = turns.merge(task, 1, Integer::sum) % schema.userCount();
        instance.apply(Fact.done(schema.findTask(task), user));
      }
      Next next = instance.next();
      return new Offer(
          new TreeSet<>(next.tasks().stream().map(schema::taskName).toList()), next.mayEnd());
    }
  }
}
