package wsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ConcurrencyTest {
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final CountDownLatch reached = new CountDownLatch(1);
  private final CountDownLatch opened = new CountDownLatch(1);

  @AfterEach
  void stopThreads() {
    threads.shutdownNow();
  }

  /** Returns a callback that holds its caller until {@link #during} lets it go on. */
  private Callback gate(boolean accept) {
    return pattern -> {
      reached.countDown();
      opened.await();
      return accept;
    };
  }

  private <T> T during(Callable<T> call, Runnable meanwhile) throws Exception {
    final Future<T> running = threads.submit(call);
    reached.await();
    meanwhile.run();
    System.gc();
    opened.countDown();
    return running.get();
  }

  private void endsAsClosed(Callable<?> call, Runnable close) {
    Exception failure = assertThrows(ExecutionException.class, () -> during(call, close));
    assertInstanceOf(IllegalStateException.class, failure.getCause());
  }

  private static void allClosed(Executable... calls) {
    for (Executable call : calls) {
      assertThrows(IllegalStateException.class, call);
    }
  }

  @Test
  void useAfterClose() {
    SchemaBuilder builder = Fixture.purchase();
    try (Fixture made = Fixture.of(builder)) {
      allClosed(builder::build, () -> builder.authorize(0, 0), () -> builder.addMaxWorkload(1));
      final Solver solver = made.solver();
      Case other = made.schema().newCase();
      other.close();
      made.schema().close();
      allClosed(made.schema()::newSolver, made.schema()::newCase, () -> made.schema().taskName(0));
      allClosed(other::facts, () -> solver.claim(other, 0, 1), () -> solver.explain(other));
      assertTrue(solver.decide(made.order(), 0, 1).allowed());
      solver.close();
      allClosed(solver::solve, solver::statistics, solver::cancel, solver::resume);
    }
  }

  @Test
  void closingTheSolverStopsItsCall() {
    try (Fixture made = Fixture.of(Fixture.wide(gate(false)))) {
      endsAsClosed(made.solver()::solve, made::close);
    }
  }

  @Test
  void closingTheCaseFailsItsCall() {
    try (Fixture made = Fixture.of(Fixture.wide(gate(true)))) {
      endsAsClosed(() -> made.solver().decide(made.order(), 0, 0), made.order()::close);
    }
  }

  @Test
  void closingTheSchemaFailsItsCall() {
    try (Fixture made = Fixture.of(Fixture.wide(gate(true)))) {
      endsAsClosed(() -> made.schema().check(Plan.of(new int[Fixture.WIDE])), made::close);
    }
  }

  @Test
  void closingTheBuilderFailsItsCall() {
    SchemaBuilder builder = Fixture.open(2, 2);
    builder.addCallback(Fixture.upTo(2), gate(true));
    endsAsClosed(
        builder::build,
        () -> {
          Fixture.fails(Status.BUSY, () -> builder.authorize(0, 0));
          builder.close();
        });
  }

  @Test
  void cancelsUntilResumed() throws Exception {
    try (Fixture made = Fixture.of(Fixture.wide(gate(false)))) {
      Solver solver = made.solver();
      Solution cancelled = during(solver::solve, solver::cancel);
      assertEquals(Reason.CANCELLED, cancelled.reason());
      assertEquals(cancelled, solver.solve());
      solver.resume();
      solver.setWorkLimit(1000);
      assertEquals(Reason.WORK_LIMIT, solver.solve().reason());
    }
  }

  @Test
  void claimsThatRaceCloseTellTheTruth() {
    try (Fixture made = Fixture.of(Fixture.purchase())) {
      for (int round = 0; round < 300; round++) {
        Solver solver = made.schema().newSolver();
        threads.execute(solver::close);
        try {
          assertTrue(solver.claim(made.order(), 0, 1).allowed());
          assertEquals(List.of(Fact.done(0, 1)), made.order().facts());
        } catch (IllegalStateException closed) {
          assertEquals(List.of(), made.order().facts());
        }
        made.order().release(0);
      }
    }
  }

  @Test
  void oneClaimWinsEachSharedCase() throws Exception {
    SchemaBuilder builder = Fixture.open(2, 8);
    builder.addSeparation(0, 1);
    try (Fixture made = Fixture.of(builder)) {
      List<Case> orders = Stream.generate(made.schema()::newCase).limit(100).toList();
      List<Callable<Integer>> claimants = new ArrayList<>();
      for (int user : Fixture.upTo(8)) {
        Solver solver = user % 2 == 0 ? made.schema().newSolver() : made.solver();
        claimants.add(() -> claimAll(solver, orders, user));
      }
      int wins = 0;
      for (Future<Integer> won : threads.invokeAll(claimants)) {
        wins += won.get();
      }
      assertEquals(orders.size(), wins);
    }
  }

  private static int claimAll(Solver solver, List<Case> orders, int user) {
    int wins = 0;
    for (Case order : orders) {
      boolean won = solver.claim(order, 0, user).allowed();
      assertEquals(!won, solver.workList(order, 1).items().contains(user));
      wins += won ? 1 : 0;
    }
    return wins;
  }
}
