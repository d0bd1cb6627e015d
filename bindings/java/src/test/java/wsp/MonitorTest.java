package wsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static wsp.Fixture.BOB;
import static wsp.Fixture.CAT;
import static wsp.Fixture.REQUEST;
import static wsp.Fixture.fails;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MonitorTest {
  private static final String POLICY =
      """
      version = 2
      users = [%s]
      [tasks]
      request = { grant = ["ann", "bob"] }
      approve = { grant = [%s] }
      [[constraints]]
      name = "four eyes"
      kind = "separation"
      tasks = ["request", "approve"]
      """;
  private static final String ANN_APPROVES = POLICY.formatted("'ann', 'bob'", "'ann'");
  private static final String BOTH_APPROVE =
      POLICY.formatted("'cat', 'bob', 'ann'", "'ann', 'bob'");
  private static final Monitor.Options PATIENT =
      Monitor.Options.DEFAULT.timeLimit(Duration.ofMinutes(1));

  @TempDir Path folder;

  private Path write(String policy) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "policy", ".toml"), policy);
  }

  @Test
  void copiesReplaysAndSavesCases() {
    try (Fixture it = Fixture.of(Fixture.purchase())) {
      assertEquals(Case.EMPTY, it.order().save());
      it.order().apply(Fact.done(REQUEST, BOB));
      Case copy = it.order().copy();
      it.order().apply(Fact.absent(CAT));
      assertEquals(List.of(Fact.done(REQUEST, BOB)), copy.facts());

      List<Fact> facts = it.order().facts();
      assertEquals(facts, it.schema().replay(facts).facts());
      assertEquals(facts, it.schema().loadCase(it.order().save()).facts());
      assertEquals(Case.EMPTY, it.schema().replay(List.of()).save());
      fails(Status.MALFORMED, () -> it.schema().loadCase(""));
      List<Fact> odd = List.of(new Fact(FactKind.SKIPPED, 0, 0));
      String message = fails(Status.INVALID_ARGUMENT, () -> it.schema().replay(odd)).getMessage();
      assertFalse(message.contains("WSP_"), message);
    }
  }

  @Test
  void answersByNames() throws IOException {
    Monitor monitor = Monitor.open(write(ANN_APPROVES), PATIENT);
    Ruling why = monitor.whyNot(Case.EMPTY, "request", "ann");
    assertEquals("deny", why.verdict().stableName());
    assertEquals("cannot_complete", why.reason().stableName());
    assertEquals("only ann may do approve", why.causes().get(1));
    assertEquals("let bob do approve", why.repairs().get(1));
    assertEquals(Case.EMPTY, monitor.claim(Case.EMPTY, "request", "ann").savedCase());
    assertEquals(Case.EMPTY, monitor.decide(Case.EMPTY, "request", "bob").savedCase());
    assertEquals(List.of("bob"), monitor.workList(Case.EMPTY, "request").items());

    String saved = monitor.claim(Case.EMPTY, "Request", "BOB").savedCase();
    assertEquals(List.of("approve"), monitor.taskList(saved, "ann").items());
    String away = monitor.apply(saved, FactKind.ABSENT, "", "ann");
    assertEquals("ann is absent", monitor.decide(away, "approve", "ann").text());
    assertEquals(saved, monitor.retract(away, FactKind.ABSENT, "", "ann"));

    fails(Status.NOT_FOUND, () -> monitor.claim(saved, "approve", "eve"));
    fails(Status.NOT_FOUND, () -> monitor.apply(saved, FactKind.DONE, "approve", ""));
    fails(Status.INVALID_ARGUMENT, () -> monitor.apply(saved, FactKind.SKIPPED, "approve", "ann"));
    monitor.close();
    assertThrows(IllegalStateException.class, () -> monitor.decide(saved, "approve", "ann"));
    assertThrows(IllegalStateException.class, () -> monitor.load(write(ANN_APPROVES)));
  }

  @Test
  void keepsTheOldPolicyIfAnotherFailsToLoad() throws IOException {
    Files.writeString(folder.resolve("staff.csv"), "user,enabled\ndan,no\n");
    Path doubtful = write(ANN_APPROVES.replace("= 2", "= 1") + "[staff]\nfile = 'staff.csv'");
    try (Monitor monitor = Monitor.open(write(ANN_APPROVES), PATIENT)) {
      fails(Status.UNREADABLE, () -> monitor.load(folder.resolve("none")));
      fails(Status.MALFORMED, () -> monitor.load(write(BOTH_APPROVE + "=")));
      fails(Status.INVALID_ARGUMENT, () -> monitor.load(doubtful));
      String saved = monitor.claim(Case.EMPTY, "request", "bob").savedCase();
      assertEquals(Reason.NOT_AUTHORIZED, monitor.decide(saved, "approve", "bob").reason());

      Schema schema = Schema.open(write(BOTH_APPROVE));
      monitor.swap(schema);
      monitor.swap(schema);
      assertEquals("four eyes", monitor.decide(saved, "approve", "bob").constraint());
    }
    List<String> warnings = new ArrayList<>();
    Monitor.open(doubtful, PATIENT.warn(warnings::add)).close();
    assertEquals(1, warnings.size());
  }

  @Test
  void servesRequestsWhileThePolicyIsSwapped() throws IOException {
    List<Path> policies = List.of(write(BOTH_APPROVE), write(ANN_APPROVES));
    try (Monitor monitor = Monitor.open(policies.get(1), PATIENT)) {
      String saved = monitor.claim(Case.EMPTY, "request", "bob").savedCase();
      AtomicBoolean isSwapping = new AtomicBoolean(true);
      // The two policies number the users the other way round, and agree on these answers.
      Runnable work =
          () -> {
            while (isSwapping.get()) {
              assertTrue(monitor.claim(saved, "approve", "ann").allowed());
              assertEquals(Verdict.DENY, monitor.claim(saved, "approve", "bob").verdict());
            }
          };
      List<CompletableFuture<Void>> workers =
          Stream.generate(() -> CompletableFuture.runAsync(work, it -> new Thread(it).start()))
              .limit(12)
              .toList();
      for (int round = 0; round < 40; round++) {
        monitor.load(policies.get(round % 2));
      }
      isSwapping.set(false);
      workers.forEach(CompletableFuture::join);
    }
  }

  @Test
  void keepsThePolicyOfEachRequestToItsEnd() throws IOException {
    Path later = write(BOTH_APPROVE);
    try (Monitor monitor = Monitor.open(write(ANN_APPROVES), PATIENT)) {
      Schema old =
          monitor.use(
              Case.EMPTY,
              (schema, solver, theCase) -> {
                monitor.load(later);
                assertFalse(solver.decide(theCase, REQUEST, schema.findUser("ann")).allowed());
                return schema;
              });
      assertThrows(IllegalStateException.class, () -> old.findUser("ann"));
      assertTrue(monitor.decide(Case.EMPTY, "request", "ann").allowed());
    }
  }

  @Test
  void givesUpInTime() {
    Monitor.Options hasty = Monitor.Options.DEFAULT.timeLimit(Duration.ofMillis(1));
    try (Monitor monitor = new Monitor(Fixture.wide(pattern -> false).build(), hasty)) {
      Ruling ruling = monitor.claim(Case.EMPTY, "s1", "u1");
      assertEquals(Verdict.UNKNOWN, ruling.verdict());
      assertEquals("there is no answer: time limit", ruling.text());
      assertEquals(Case.EMPTY, ruling.savedCase());
    }
  }

  @Test
  void countsAnOpenClaimUntilItIsGivenUp() throws IOException {
    try (Monitor monitor = Monitor.open(write(BOTH_APPROVE), PATIENT)) {
      String claimed = monitor.assign(Case.EMPTY, "request", "ann").savedCase();
      assertEquals("four eyes", monitor.decide(claimed, "approve", "ann").constraint());
      assertEquals("claimed_by", monitor.decide(claimed, "request", "bob").reason().stableName());
      fails(Status.INVALID_ARGUMENT, () -> monitor.use(claimed, (schema, solver, it) -> it.save()));
      String givenUp = monitor.unassign(claimed, "request", "ann");
      assertTrue(monitor.decide(givenUp, "approve", "ann").allowed());
    }
  }

  @Test
  void keepsAnApprovalThroughReorganisation() throws IOException {
    String policy =
        Files.readString(Path.of("../../examples/expenses.toml"))
            .replace("version = 2", "version = 3");
    try (Monitor monitor = Monitor.open(write(policy), PATIENT)) {
      String asked = monitor.claim(Case.EMPTY, "claim", "amara").savedCase();
      final String approved = monitor.claim(asked, "approve-small", "bjorn").savedCase();
      monitor.load(write(policy.replaceFirst("(amara.*)bjorn", "$1dalia")));
      assertEquals("near approval", monitor.decide(asked, "approve-small", "bjorn").constraint());
      assertEquals(
          new Names(Verdict.ALL_LISTED, Reason.NONE, List.of()), monitor.workList(asked, "pay"));
      assertEquals(List.of("pay"), monitor.nextTasks(approved).items());
      assertFalse(monitor.mayEnd(approved));
      String paid = monitor.claim(approved, "pay", "chen").savedCase();
      assertTrue(monitor.mayEnd(paid));

      String request = "{'op': 'decide', 'task': 'pay', 'user': 'chen', 'case': %s}";
      String answer = monitor.askJson(request.replace('\'', '"').formatted(approved));
      assertTrue(answer.contains("\"settled\":[\"near approval\""), answer);
      monitor.load(write(policy.replace("choice", "parallel")));
      assertEquals(Reason.OFF_FLOW, monitor.nextTasks(paid).reason());
    }
  }

  @Test
  void letsRunningRequestsEndWhenClosed() {
    Schema schema = Fixture.purchase().build();
    Monitor monitor = new Monitor(schema, PATIENT);
    Monitor.Work<Boolean> closeAndAsk =
        (lent, solver, theCase) -> {
          monitor.close();
          return solver.decide(theCase, REQUEST, schema.findUser("bob")).allowed();
        };
    assertTrue(monitor.use(Case.EMPTY, closeAndAsk));
    assertThrows(IllegalStateException.class, schema::taskCount);
  }
}
