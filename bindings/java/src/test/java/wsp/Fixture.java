package wsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.stream.IntStream;
import org.junit.jupiter.api.function.Executable;

/** A schema with a solver and a case. */
record Fixture(Schema schema, Solver solver, Case order) implements AutoCloseable {
  static final int REQUEST = 0;
  static final int APPROVE = 1;
  static final int PAY = 2;
  static final int ANN = 0;
  static final int BOB = 1;
  static final int CAT = 2;
  static final int WIDE = 24;

  static Fixture of(SchemaBuilder builder) {
    try (builder) {
      Schema schema = builder.build();
      return new Fixture(schema, schema.newSolver(), schema.newCase());
    }
  }

  /** Everyone may do everything. */
  static SchemaBuilder open(int tasks, int users) {
    SchemaBuilder builder = new SchemaBuilder(tasks, users);
    for (int task : upTo(tasks)) {
      builder.authorize(task, upTo(users));
    }
    return builder;
  }

  /** It has one valid plan: bob requests, ann approves and cat pays. */
  static SchemaBuilder purchase() {
    SchemaBuilder builder = new SchemaBuilder(3, 3);
    for (int number : upTo(3)) {
      builder.setTaskName(number, "request approve pay".split(" ")[number]);
      builder.setUserName(number, "ann bob cat".split(" ")[number]);
    }
    builder.authorize(REQUEST, ANN, BOB);
    builder.authorize(APPROVE, ANN);
    builder.authorize(PAY, BOB, CAT);
    builder.setConstraintName(builder.addSeparation(REQUEST, APPROVE), "four eyes");
    builder.addSeparation(REQUEST, PAY);
    return builder;
  }

  /** The callback is too wide to tabulate. If it rejects everything, no search ends. */
  static SchemaBuilder wide(Callback callback, CallbackFlag... flags) {
    SchemaBuilder builder = open(WIDE, WIDE);
    builder.addCallback(upTo(WIDE), callback, flags);
    return builder;
  }

  static int[] upTo(int count) {
    return IntStream.range(0, count).toArray();
  }

  static int[] ints(int... numbers) {
    return numbers;
  }

  static WspException fails(Status status, Executable call) {
    WspException failure = assertThrows(WspException.class, call);
    assertEquals(status, failure.status(), failure.getMessage());
    return failure;
  }

  @Override
  public void close() {
    schema.close();
    solver.close();
    order.close();
  }
}
