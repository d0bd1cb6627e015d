package wsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static wsp.Fixture.ANN;
import static wsp.Fixture.BOB;
import static wsp.Fixture.CAT;
import static wsp.Fixture.PAY;
import static wsp.Fixture.REQUEST;
import static wsp.Fixture.fails;
import static wsp.Wsp.NONE;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SolverTest {
  private static final Plan ONLY = Plan.of(BOB, ANN, CAT);

  private final Fixture purchase = Fixture.of(Fixture.purchase());
  private final Solver solver = purchase.solver();
  private final Case order = purchase.order();

  @AfterEach
  void close() {
    purchase.close();
  }

  @Test
  void solvesWithEachEngine() {
    for (Engine engine : List.of(Engine.SEARCH, Engine.ITERATIVE, Engine.NAIVE)) {
      solver.setEngine(engine);
      assertEquals(
          new Solution(Verdict.SATISFIABLE, Reason.NONE, Optional.of(ONLY)), solver.solve());
      Statistics statistics = solver.statistics();
      assertEquals(engine, statistics.engine());
      assertEquals(3, statistics.userClasses());
      assertFalse(statistics.elapsed().isZero());
      assertEquals(engine == Engine.ITERATIVE, statistics.diversity() > 0);
      assertEquals(engine == Engine.SEARCH, statistics.relation().isEmpty());
      assertEquals(
          new Solution(Verdict.UNSATISFIABLE, Reason.NONE, Optional.empty()),
          solver.solve(Plan.of(ANN, NONE, NONE)));
    }
    fails(Status.INVALID_ARGUMENT, () -> solver.solve(Plan.of(ANN)));
  }

  @Test
  void limitsAreUnknownAndNoFailure() {
    try (Fixture endless = Fixture.of(Fixture.wide(pattern -> false))) {
      Solver slow = endless.solver();
      slow.setTimeLimit(Duration.ofMillis(1));
      assertEquals(
          new Solution(Verdict.UNKNOWN, Reason.TIME_LIMIT, Optional.empty()), slow.solve());
      slow.setTimeLimit(ChronoUnit.FOREVER.getDuration());
      slow.setWorkLimit(1000);
      Decision decision = slow.claim(endless.order(), 0, 0);
      assertEquals(Reason.WORK_LIMIT, decision.reason());
      assertFalse(decision.allowed());
      assertEquals(List.of(), endless.order().facts());
    }
    solver.setEngine(Engine.ITERATIVE);
    solver.setMemoryLimit(1);
    assertEquals(Reason.MEMORY_LIMIT, solver.solve().reason());
    solver.clearLimits();
    assertEquals(Verdict.SATISFIABLE, solver.solve().verdict());
    fails(Status.INVALID_ARGUMENT, () -> solver.setTimeLimit(Duration.ofNanos(-1)));
    fails(Status.INVALID_ARGUMENT, () -> solver.setWorkLimit(-1));
  }

  @Test
  void zeroSaysNothing() {
    assertEquals(Verdict.UNKNOWN, new Answer().verdict());
    assertFalse(new Decision(null, null, 0, 0).allowed());
    fails(Status.UNSUPPORTED, () -> Codes.VERDICT.decode(99));
    fails(Status.OUT_OF_RANGE, () -> solver.decide(order, REQUEST, NONE));
    assertThrows(NullPointerException.class, () -> solver.explain(null));
  }

  @Test
  void decides() {
    assertEquals(Reason.CANNOT_COMPLETE, solver.claim(order, REQUEST, ANN).reason());
    assertEquals(
        new Listing(Verdict.ALL_LISTED, Reason.NONE, List.of(BOB)),
        solver.workList(order, REQUEST));
    assertEquals(List.of(PAY), solver.taskList(order, CAT).items());
    assertTrue(solver.decide(order, REQUEST, BOB).allowed());
    assertEquals(List.of(), order.facts());
    assertTrue(solver.claim(order, REQUEST, BOB).allowed());
    assertEquals(List.of(Fact.done(REQUEST, BOB)), order.facts());

    assertEquals(
        new Decision(Verdict.DENY, Reason.DONE_BY_ANOTHER, NONE, BOB),
        solver.decide(order, REQUEST, ANN));
    Decision denial = solver.decide(order, PAY, BOB);
    assertEquals(Reason.BREAKS_CONSTRAINT, denial.reason());
    assertEquals(1, denial.constraint());
    assertTrue(purchase.schema().denialText(PAY, BOB, denial).contains("request"));
    order.release(REQUEST);
    assertEquals(List.of(), order.facts());
  }

  @Test
  void heedsFacts() {
    Map<Fact, Reason> reasons =
        Map.of(
            Fact.skipped(PAY),
            Reason.SKIPPED,
            Fact.excluded(PAY, CAT),
            Reason.EXCLUDED,
            Fact.absent(CAT),
            Reason.ABSENT);
    for (Fact fact : reasons.keySet()) {
      order.apply(fact);
      assertEquals(reasons.get(fact), solver.decide(order, PAY, CAT).reason());
      order.retract(fact);
    }
    order.apply(Fact.skipped(PAY));
    assertEquals(Plan.of(BOB, ANN, NONE), solver.solve(order).plan().orElseThrow());
  }

  @Test
  void longLists() {
    try (Fixture many = Fixture.of(Fixture.open(2, 1000))) {
      IntStream.range(0, 400).forEach(user -> many.order().apply(Fact.excluded(0, user)));
      assertEquals(
          IntStream.range(400, 1000).boxed().toList(),
          many.solver().workList(many.order(), 0).items());
      assertEquals(Fact.excluded(0, 399), many.order().facts().get(399));
      many.order().clearExclusions(0);
      assertEquals(List.of(), many.order().facts());
      fails(Status.INVALID_ARGUMENT, () -> solver.decide(many.order(), 0, 0));
    }
  }

  @Test
  void analysesTheSchema() {
    assertEquals(List.of(ONLY), solver.explain().plans());
    assertEquals(
        new Report(Verdict.ALL_LISTED, Reason.NONE, List.of(), List.of(ONLY)), solver.enumerate(1));
    assertEquals(Verdict.MORE_EXIST, solver.enumerate(0).verdict());
    assertEquals(
        List.of(ANN, BOB, CAT),
        solver.criticalUsers().findings().stream().map(Finding::user).toList());
    assertEquals(Verdict.RESILIENT, solver.resiliency(0).verdict());
    assertEquals(FindingKind.BLOCKING_USER, solver.resiliency(1).findings().get(0).kind());
    fails(Status.INVALID_ARGUMENT, () -> solver.resiliency(-1));
    fails(Status.INVALID_ARGUMENT, () -> solver.enumerate(-1));
  }

  @Test
  void analysesAndRepairsStuckCases() {
    order.apply(Fact.done(REQUEST, ANN));
    assertEquals(Verdict.UNSATISFIABLE, solver.criticalUsers(order).verdict());
    assertEquals(Verdict.BLOCKED, solver.resiliency(order, 0).verdict());
    assertEquals(List.of(), solver.enumerate(order, 1).plans());
    for (Finding finding : solver.explain(order).findings()) {
      if (finding.kind() == FindingKind.REPAIR_RETRACT) {
        order.retract(finding.fact().orElseThrow());
      }
    }
    assertEquals(Verdict.SATISFIABLE, solver.solve(order).verdict());
  }
}
