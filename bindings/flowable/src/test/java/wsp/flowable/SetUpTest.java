package wsp.flowable;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static wsp.flowable.Models.REVIEWS;
import static wsp.flowable.Models.clerks;
import static wsp.flowable.Models.file;
import static wsp.flowable.Models.policy;
import static wsp.flowable.Models.process;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.flowable.common.engine.api.FlowableIllegalArgumentException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import wsp.Case;
import wsp.Reason;
import wsp.Verdict;
import wsp.WspException;

/** Deployments, settings and restarts. */
class SetUpTest {
  private static final String FOUR_EYES = policy("", "separation ask left");

  private static void rejects(Fixture it, String problem, String... resources) {
    List<String> before = it.dump();
    String message =
        assertThrows(FlowableIllegalArgumentException.class, () -> it.deploy(resources))
            .getMessage();
    assertTrue(message.contains(problem), message);
    assertEquals(before, it.dump());
  }

  private static void logged(String part) {
    assertTrue(Fixture.LOGGED.stream().anyMatch(it -> it.contains(part)), Fixture.LOGGED::toString);
    Fixture.LOGGED.clear();
  }

  @Test
  void checksPoliciesWhenTheyAreDeployed() {
    try (Fixture it = new Fixture(new WspConfigurator().requirePolicy().denyWarnings())) {
      rejects(it, "as p.toml", "p.bpmn", REVIEWS);
      rejects(it, "q.toml would guard nothing", "p.bpmn", REVIEWS, "q.toml", FOUR_EYES);
      rejects(it, "only one of", "p.bpmn", REVIEWS, "p.toml", FOUR_EYES, "p.json", "{}");
      rejects(it, "p.toml:12:", "p.bpmn", REVIEWS, "p.toml", policy("", "separation ask lfet"));
      rejects(it, "grants nobody", "p.bpmn", REVIEWS, "p.toml", "version = 2\nusers = ['ann']");
      String withStaff = "version = 2\nroles = ['clerks']\n[staff]\nfile = 'people.csv'";
      rejects(it, "as p-staff.csv", "p.bpmn", REVIEWS, "p.toml", withStaff);
      rejects(it, "multi-instance: pay", "p.bpmn", REVIEWS, "p.toml", policy("pay.count = 2"));
      String manual = file(process("p", clerks("a") + "<manualTask id='b'/>", "start a b end"));
      rejects(it, "\"process.automatic\": b", "p.bpmn", manual, "p.toml", policy(""));

      String staff = "user,roles\neve,clerks\n";
      it.start(it.deploy("a/P.bpmn20.xml", REVIEWS, "a/p.TOML", withStaff, "a/p-staff.csv", staff));
      assertEquals("eve", it.candidates("ask"));
      assertThrows(IllegalStateException.class, it.wsp::reportOnly);
    }
  }

  @Test
  void keepsTheHistoryThroughRestarts(@TempDir Path folder) {
    String database = "jdbc:h2:" + folder.resolve("engine");
    String[] instances = new String[2];
    String definition;
    try (Fixture bare = new Fixture(null, database)) {
      definition = bare.deploy("p.bpmn", REVIEWS, "p.toml", FOUR_EYES);
      bare.start(definition);
      bare.perform("ask", "ann");
      instances[0] = bare.instance;
    }
    try (Fixture it = new Fixture(new WspConfigurator().reportOnly(), database)) {
      it.start(definition);
      assertEquals("@clerks", it.candidates("ask"));
      it.tasks.claim(it.id("ask"), "dan");
      logged("would refuse the assignment of task " + it.id("ask"));
      it.tasks.complete(it.id("ask"));
      logged("dan is not authorized for ask");
      assertTrue(it.wsp.savedCase(it.instance).contains("dan"));
      it.perform("left", "eve");
      assertThrows(IllegalStateException.class, () -> it.wsp.savedCase(it.instance));
      it.start(definition);
      it.perform("ask", "ann");
      instances[1] = it.instance;
    }
    try (Fixture it = new Fixture(new WspConfigurator(), database)) {
      it.instance = instances[1];
      it.refuses(Reason.BREAKS_CONSTRAINT, () -> it.tasks.claim(it.id("left"), "ann"));

      it.instance = instances[0];
      RefusedException refusal = it.refuses(Reason.NONE, () -> it.perform("left", "bob"));
      assertTrue(refusal.getMessage().contains("setSavedCase"), refusal.getMessage());
      assertThrows(WspException.class, () -> it.wsp.setSavedCase(instances[0], ""));
      it.wsp.setSavedCase(instances[0], Case.EMPTY);
      it.refuses(Reason.NOT_READY, () -> it.perform("left", "bob"));
      it.wsp.setSavedCase(instances[0], it.wsp.savedCase(instances[1]));
      assertEquals("bob cat", it.candidates("left"));

      String damage = "UPDATE ACT_GE_BYTEARRAY SET BYTES_ = X'7b' WHERE ID_ = 'wsp:" + it.instance;
      it.query("SELECT ID_ FROM FINAL TABLE (" + damage + "')");
      assertNotNull(it.refuses(Reason.NONE, () -> it.perform("left", "bob")).getCause());
    }
  }

  @Test
  void enforcesWithTheCandidatesOfTheModel() {
    try (Fixture it = new Fixture(new WspConfigurator().keepCandidates())) {
      it.start(REVIEWS, policy("", "separation left right"));
      it.perform("ask", "ann");
      it.tasks.claim(it.id("left"), "ann");
      assertEquals("@clerks", it.candidates("right"));
      it.refuses(Reason.BREAKS_CONSTRAINT, () -> it.tasks.claim(it.id("right"), "ann"));
    }
  }

  @Test
  void refusesWhatItCannotDecideInTime() {
    try (Fixture it = new Fixture(new WspConfigurator().timeLimit(Duration.ZERO))) {
      it.start(REVIEWS, FOUR_EYES);
      logged("ask may lack candidates");
      String ask = it.id("ask");
      it.refuses(Reason.TIME_LIMIT, () -> it.tasks.claim(ask, "ann"));
      assertEquals(
          Verdict.UNKNOWN,
          it.refuses(Reason.TIME_LIMIT, () -> it.tasks.complete(ask, "ann")).verdict());

      it.start(it.deploy("p.bpmn", REVIEWS));
      logged("p.bpmn is not guarded");
      it.perform("ask", "eve");
      assertEquals("@clerks", it.candidates("left"));

      it.start(REVIEWS, "process = { automatic = ['ask'] }\n" + policy(""));
      logged("leaves these to anyone: [ask]");
      it.perform("ask", "eve");
    }
  }
}
