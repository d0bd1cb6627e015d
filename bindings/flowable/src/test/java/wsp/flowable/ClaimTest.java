package wsp.flowable;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static wsp.Reason.BREAKS_CONSTRAINT;
import static wsp.Reason.CANNOT_COMPLETE;
import static wsp.Reason.NOT_AUTHORIZED;
import static wsp.flowable.Models.REVIEWS;
import static wsp.flowable.Models.approvals;
import static wsp.flowable.Models.boundary;
import static wsp.flowable.Models.clerks;
import static wsp.flowable.Models.file;
import static wsp.flowable.Models.gateways;
import static wsp.flowable.Models.policy;
import static wsp.flowable.Models.process;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import org.flowable.common.engine.api.FlowableException;
import org.flowable.common.engine.api.FlowableOptimisticLockingException;
import org.flowable.common.engine.impl.identity.Authentication;
import org.flowable.engine.RuntimeService;
import org.flowable.engine.TaskService;
import org.flowable.engine.impl.dynamic.DynamicUserTaskBuilder;
import org.flowable.task.api.Task;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import wsp.Case;
import wsp.Reason;

/** Claims, assignments, completions and candidates on one enforcing engine. */
class ClaimTest {
  private static final Fixture IT = new Fixture(new WspConfigurator());
  private static final TaskService TASKS = IT.tasks;
  private static final RuntimeService RUNTIME = IT.engine.getRuntimeService();
  private static final String FOUR_EYES = policy("", "separation left right");

  @AfterAll
  static void stop() {
    IT.close();
  }

  private static void sendLate() {
    String execution =
        RUNTIME
            .createEventSubscriptionQuery()
            .processInstanceId(IT.instance)
            .singleResult()
            .getExecutionId();
    RUNTIME.messageEventReceived("late", execution);
  }

  @Test
  void refusesEveryWayToAssignOrComplete() {
    IT.start(REVIEWS, policy("", "separation ask left"));
    IT.perform("ask", "ann");
    String left = IT.id("left");
    assertEquals(
        "the case would break the rule that ask and left must be done by different users (rule 1)",
        IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.claim(left, "ann")).getMessage());
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.claim(left, "ANN"));
    IT.refuses(NOT_AUTHORIZED, () -> TASKS.claim(left, "dan"));
    IT.refuses(NOT_AUTHORIZED, () -> TASKS.claim(left, "eve"));
    IT.refuses(NOT_AUTHORIZED, () -> TASKS.complete(left));
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.addUserIdentityLink(left, "ann", "assignee"));

    TASKS.claim(left, "bob");
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.setAssignee(left, "ann"));
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.delegateTask(left, "ann"));
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.complete(left, "ann", Map.of("x", 1)));
    Authentication.setAuthenticatedUserId("ann");
    try {
      IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.complete(left));
      IT.refuses(
          BREAKS_CONSTRAINT, () -> IT.engine.getFormService().submitTaskFormData(left, Map.of()));
    } finally {
      Authentication.setAuthenticatedUserId(null);
    }
    TASKS.complete(left, "cat");
    assertTrue(IT.wsp.savedCase(IT.instance).contains("\"left\", \"user\": \"cat\""));
  }

  @Test
  void checksTasksThatTheCallerKeptAndSaves() {
    IT.start(REVIEWS, FOUR_EYES);
    IT.perform("ask", "ann");
    TASKS.claim(IT.id("left"), "ann");
    Task kept = IT.task("left");
    kept.setAssignee("bob");
    TASKS.saveTask(kept);
    TASKS.claim(IT.id("right"), "ann");
    kept.setAssignee("ann");
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.saveTask(kept));
  }

  @Test
  void checksAssigneesFromTheModelAndItsListeners() {
    String listener =
        "><extensionElements><flowable:taskListener event='create'"
            + " expression='${task.setAssignee(next)}'/></extensionElements></userTask>";
    for (String assignment : List.of(" flowable:assignee='${next}'/>", listener)) {
      String elements = clerks("ask") + "<userTask id='pay'" + assignment;
      String policy = policy("pay = { grant = ['ann', 'bob'] }", "separation ask pay");
      IT.start(file(process("p", elements, "start ask pay end")), policy);
      String ask = IT.id("ask");
      IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.complete(ask, "ann", Map.of("next", "ann")));
      TASKS.complete(ask, "ann", Map.of("next", "bob"));
      assertEquals("bob", IT.task("pay").getAssignee());
      assertEquals("bob", IT.candidates("pay"));
    }
  }

  @Test
  void refusesBeforeTheProcessMovesOn() {
    List<String> payments = new ArrayList<>();
    String pay = "<serviceTask id='pay' flowable:expression='${payments.add(\"paid\")}'/>";
    IT.start(file(process("p", clerks("ask") + pay, "start ask pay end")), policy(""));
    String ask = IT.id("ask");
    Map<String, Object> transients = Map.of("payments", payments);
    IT.refuses(NOT_AUTHORIZED, () -> TASKS.complete(ask, "dan", null, transients));
    assertEquals(List.of(), payments);
    TASKS.complete(ask, "ann", null, transients);
    assertEquals(List.of("paid"), payments);
  }

  @Test
  void looksAheadAndSaysWhy() {
    IT.start(REVIEWS, policy("pay = { grant = ['ann'] }", "separation ask pay"));
    assertEquals("bob cat", IT.candidates("ask"));
    assertEquals(
        "the case could not be completed if ann did ask;"
            + " ask and pay must be done by different users (rule 1); only ann may do pay",
        IT.refuses(CANNOT_COMPLETE, () -> TASKS.claim(IT.id("ask"), "ann")).getMessage());
  }

  @Test
  void countsOpenClaimsUntilTheyAreGivenUp() {
    IT.start(REVIEWS, FOUR_EYES);
    IT.perform("ask", "cat");
    TASKS.claim(IT.id("left"), "ann");
    assertEquals("bob cat", IT.candidates("right"));
    assertEquals(
        0, TASKS.createTaskQuery().processInstanceId(IT.instance).taskCandidateUser("ann").count());
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.claim(IT.id("right"), "ann"));
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.complete(IT.id("right"), "ann"));
    TASKS.addCandidateUser(IT.id("right"), "ann");
    assertThrows(FlowableException.class, () -> TASKS.deleteCandidateUser(IT.id("right"), "bob"));
    assertEquals("bob cat", IT.candidates("right"));

    TASKS.unclaim(IT.id("left"));
    assertEquals("ann bob cat", IT.candidates("right"));
    TASKS.claim(IT.id("right"), "ann");
    assertEquals("bob cat", IT.candidates("left"));
  }

  @Test
  void keepsTheWayOpenOnWhichAnotherClaimIsCancelled() {
    String elements =
        clerks("left", "right", "chase")
            + gateways("parallel", "fork")
            + boundary("overdue", "left", true);
    IT.start(
        file(process("p", elements, "start fork left end", "fork right end", "overdue chase end")),
        policy("chase = { grant = ['bob'] }", "separation left right", "separation right chase"));
    TASKS.claim(IT.id("left"), "ann");
    assertEquals("cat", IT.candidates("right"));
    IT.refuses(CANNOT_COMPLETE, () -> TASKS.claim(IT.id("right"), "bob"));
    sendLate();
    assertEquals("ann cat", IT.candidates("right"));
  }

  @Test
  void countsClaimsOnTasksThatEndTheOthers() {
    String elements =
        clerks("left", "right")
            + gateways("parallel", "fork")
            + "<endEvent id='halt'><terminateEventDefinition/></endEvent>";
    IT.start(file(process("p", elements, "start fork left halt", "fork right end")), FOUR_EYES);
    TASKS.claim(IT.id("left"), "ann");
    assertEquals("bob cat", IT.candidates("right"));
    IT.refuses(CANNOT_COMPLETE, () -> TASKS.claim(IT.id("right"), "ann"));
    IT.perform("right", "bob");
  }

  @Test
  void takesDifferentUsersForTheInstancesOfOneTask() {
    IT.start(file(process("p", approvals("2", false), "start approve end")), policy(""));
    List<Task> both = IT.open();
    TASKS.claim(both.get(0).getId(), "ann");
    assertEquals(List.of("bob", "cat"), IT.candidates(both.get(1)));
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.claim(both.get(1).getId(), "ann"));
    TASKS.complete(both.get(1).getId(), "bob");
    TASKS.complete(both.get(0).getId());
    assertEquals(List.of(), IT.open());
  }

  @Test
  void takesNoSecondApprovalForTheStartOfAnotherRound() {
    for (boolean isSequential : new boolean[] {false, true}) {
      String elements = approvals("2", isSequential) + boundary("again", "approve", true);
      IT.start(file(process("p", elements, "start approve end", "again approve")), policy(""));
      IT.perform("approve", "ann");
      assertEquals("bob cat", IT.candidates("approve"));
      IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.complete(IT.id("approve"), "ann"));
      sendLate();
      IT.perform("approve", "ann");
      IT.perform("approve", "bob");
      assertEquals(List.of(), IT.open());
    }
  }

  @Test
  void takesTheFullCountAgainAfterRestarting() {
    String elements = approvals("2", false) + boundary("again", "approve", true);
    IT.start(file(process("p", elements, "start approve end", "again approve")), policy(""));
    IT.perform("approve", "ann");
    sendLate();
    IT.perform("approve", "bob");
    assertEquals("ann cat", IT.candidates("approve"));
    IT.perform("approve", "cat");
    assertEquals(List.of(), IT.open());
  }

  @Test
  void letsNoCaseEndWithFewerUsersThanItsCount() {
    IT.start(
        file(process("p", approvals("${0 + 1}", false), "start approve end")),
        policy("approve = { count = 2 }"));
    IT.refuses(CANNOT_COMPLETE, () -> TASKS.complete(IT.id("approve"), "ann"));
  }

  @Test
  void letsNoCaseLoseItsPolicy() {
    IT.start(REVIEWS, FOUR_EYES);
    DynamicUserTaskBuilder extra = new DynamicUserTaskBuilder("extra").name("extra");
    IT.refuses(
        Reason.NONE,
        () -> IT.engine.getDynamicBpmnService().injectParallelUserTask(IT.id("ask"), extra));
    String unguarded = IT.deploy("p.bpmn", REVIEWS);
    IT.refuses(Reason.NONE, () -> migrateTo(unguarded));
  }

  private static void migrateTo(String definition) {
    IT.engine
        .getProcessMigrationService()
        .createProcessInstanceMigrationBuilder()
        .migrateToProcessDefinition(definition)
        .migrate(IT.instance);
  }

  @Test
  void keepsTheClaimOfWhoeverDelegates() {
    IT.start(REVIEWS, FOUR_EYES);
    IT.perform("ask", "cat");
    TASKS.claim(IT.id("left"), "ann");
    TASKS.delegateTask(IT.id("left"), "bob");
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.claim(IT.id("right"), "ann"));
    TASKS.resolveTask(IT.id("left"));
    TASKS.complete(IT.id("left"));
  }

  @Test
  void rollsBackRefusalsThatAreCaught() {
    IT.start(REVIEWS, FOUR_EYES);
    String ask = IT.id("ask");
    Runnable hushed =
        () ->
            assertThrows(RefusedException.class, () -> TASKS.complete(ask, "dan", Map.of("x", 1)));
    IT.refuses(NOT_AUTHORIZED, () -> inOneTransaction(hushed));
  }

  @Test
  void keepsOneCaseAcrossCalls() {
    String elements =
        clerks("left", "pay")
            + gateways("parallel", "fork", "join")
            + "<callActivity id='call' calledElement='callee'/>";
    IT.start(
        file(
            process("p", elements, "start fork left join pay end", "fork call join"),
            process("callee", clerks("right"), "start right end")),
        policy("", "separation left right", "separation right pay"));
    TASKS.claim(IT.id("left"), "ann");
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.claim(IT.id("right"), "ann"));
    IT.perform("right", "bob");
    TASKS.complete(IT.id("left"));
    assertEquals("ann cat", IT.candidates("pay"));
  }

  @Test
  void forgetsWhatIsRolledBack() {
    String fail = "<serviceTask id='fail' flowable:expression='${missing}'/>";
    IT.start(file(process("p", clerks("ask") + fail, "start ask fail end")), policy(""));
    List<String> before = IT.dump();
    FlowableException failure =
        assertThrows(FlowableException.class, () -> TASKS.complete(IT.id("ask"), "ann"));
    assertFalse(failure instanceof RefusedException);
    assertEquals(before, IT.dump());
    assertEquals(Case.EMPTY, IT.wsp.savedCase(IT.instance));
  }

  @Test
  void seesEarlierCallsOfTheSameTransaction() {
    String definition = IT.deploy("p.bpmn", REVIEWS, "p.toml", FOUR_EYES);
    for (String second : List.of("ann", "bob")) {
      IT.start(definition);
      IT.perform("ask", "cat");
      String left = IT.id("left");
      String right = IT.id("right");
      Runnable both =
          () ->
              inOneTransaction(
                  () -> {
                    TASKS.claim(left, "ann");
                    TASKS.complete(left);
                    TASKS.claim(right, second);
                  });
      if (second.equals("ann")) {
        IT.refuses(BREAKS_CONSTRAINT, both::run);
      } else {
        both.run();
        assertEquals("bob cat", IT.candidates("right"));
      }
    }
  }

  private static void inOneTransaction(Runnable calls) {
    IT.engine
        .getManagementService()
        .executeCommand(
            context -> {
              calls.run();
              return null;
            });
  }

  @Test
  void letsOneOfTwoRacingClaimsThrough() {
    String definition = IT.deploy("p.bpmn", REVIEWS, "p.toml", FOUR_EYES);
    int collisions = 0;
    for (int round = 0; round < 60; round++) {
      IT.start(definition);
      IT.perform("ask", "ann");
      boolean completes = round % 2 == 0;
      Phaser start = new Phaser(2);
      List<CompletableFuture<Throwable>> racers = new ArrayList<>();
      for (Task task : IT.open()) {
        Runnable call =
            completes && racers.isEmpty()
                ? () -> TASKS.complete(task.getId(), "ann")
                : () -> TASKS.claim(task.getId(), "ann");
        Runnable race =
            () ->
                inOneTransaction(
                    () -> {
                      // Reading the case here makes both decide on the same revision.
                      IT.wsp.savedCase(IT.instance);
                      start.arriveAndAwaitAdvance();
                      call.run();
                    });
        racers.add(
            CompletableFuture.runAsync(race, it -> new Thread(it).start())
                .handle((none, failure) -> failure == null ? null : failure.getCause()));
      }
      List<Throwable> failures =
          racers.stream().map(CompletableFuture::join).filter(it -> it != null).toList();
      assertEquals(1, failures.size());
      collisions += failures.get(0) instanceof FlowableOptimisticLockingException ? 1 : 0;
    }
    assertTrue(collisions > 0);
  }

  @Test
  void distrustsTasksThatWereReadBeforeAnotherClaim() {
    IT.start(REVIEWS, FOUR_EYES);
    IT.perform("ask", "ann");
    String left = IT.id("left");
    Runnable slowClaim =
        () -> {
          String right = IT.id("right");
          CompletableFuture.runAsync(() -> TASKS.claim(left, "ann")).join();
          TASKS.claim(right, "ann");
        };
    assertThrows(FlowableOptimisticLockingException.class, () -> inOneTransaction(slowClaim));
  }

  @Test
  void followsTasksThatTheEnginePassesBy() {
    String elements =
        clerks("ask", "pay")
            + "<userTask id='each' flowable:candidateGroups='clerks'>"
            + "<multiInstanceLoopCharacteristics flowable:collection='${approvers}'/></userTask>"
            + "<userTask id='extra' flowable:candidateGroups='clerks'"
            + " flowable:skipExpression='${true}'/>";
    IT.start(
        file(process("p", elements, "start ask each extra pay end")),
        policy("", "separation each pay"));
    String definition = IT.task("ask").getProcessDefinitionId();
    for (List<String> approvers : List.of(List.<String>of(), List.of("ann", "bob"))) {
      IT.start(definition);
      Map<String, Object> variables =
          Map.of("approvers", approvers, "_FLOWABLE_SKIP_EXPRESSION_ENABLED", true);
      TASKS.complete(IT.id("ask"), "ann", variables);
      approvers.forEach(user -> IT.perform("each", user));
      assertEquals(approvers.isEmpty() ? "ann bob cat" : "cat", IT.candidates("pay"));
    }
  }

  @Test
  void offersTasksToJustThoseWhoCanTakeThem() {
    String elements =
        clerks("ask", "a", "b", "c", "d", "pay") + gateways("parallel", "fork", "join");
    String model =
        file(
            process(
                "p", elements, "start ask fork a b join pay end", "fork c join", "fork d join"));
    String definition =
        IT.deploy(
            "p.bpmn",
            model,
            "p.toml",
            policy("", "separation a c d", "binding b c", "separation d pay", "separation ask b"));
    Random random = new Random(1);
    int refusals = 0;
    for (int round = 0; round < 8; round++) {
      IT.start(definition);
      for (List<Task> open = IT.open(); !open.isEmpty(); open = IT.open()) {
        Task task = open.get(random.nextInt(open.size()));
        List<String> candidates = IT.candidates(task);
        assertFalse(candidates.isEmpty());
        String user = List.of("ann", "bob", "cat", "dan").get(random.nextInt(4));
        if (task.getAssignee() != null && random.nextBoolean()) {
          TASKS.complete(task.getId());
        } else if (random.nextInt(6) == 0) {
          TASKS.unclaim(task.getId());
        } else if (candidates.contains(user)) {
          TASKS.setAssignee(task.getId(), user);
        } else {
          assertThrows(RefusedException.class, () -> TASKS.setAssignee(task.getId(), user));
          refusals++;
        }
      }
    }
    assertTrue(refusals > 20);
  }

  @Test
  void leavesNoRowsBehind() {
    String rows = "SELECT ID_ FROM ACT_GE_BYTEARRAY WHERE DEPLOYMENT_ID_ IS NULL";
    String links = "SELECT ID_ FROM ACT_RU_IDENTITYLINK";
    final List<List<String>> before = List.of(IT.query(rows), IT.query(links));
    String definition = IT.deploy("p.bpmn", REVIEWS, "p.toml", FOUR_EYES);
    IT.start(definition);
    for (String step : List.of("ask ann", "left ann", "right bob", "pay ann")) {
      IT.perform(step.split(" ")[0], step.split(" ")[1]);
    }
    IT.start(definition);
    RUNTIME.deleteProcessInstance(IT.instance, "withdrawn");
    IT.start(definition);
    IT.engine
        .getRepositoryService()
        .deleteDeployment(
            IT.engine.getRepositoryService().getProcessDefinition(definition).getDeploymentId(),
            true);
    assertEquals(before, List.of(IT.query(rows), IT.query(links)));
  }

  @Test
  void takesItsHistoryToTheNextVersion() {
    IT.start(REVIEWS, policy(""));
    IT.perform("ask", "ann");
    String renumbered = policy("", "separation ask left").replace("[users]", "[users]\nal = {}");
    TASKS.claim(IT.id("left"), "ann");
    migrateTo(IT.deploy("p.bpmn", REVIEWS, "p.toml", renumbered));
    assertEquals("bob cat", IT.candidates("left"));
    // Her claim can no longer be completed, so it holds nobody up.
    assertEquals("ann bob cat", IT.candidates("right"));
    IT.refuses(BREAKS_CONSTRAINT, () -> TASKS.complete(IT.id("left")));
  }
}
