package wsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;
import static wsp.Fixture.fails;
import static wsp.Fixture.ints;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class ConstraintTest {
  private static final int[] ALL = {0, 1, 2};
  private static final int[] FIRST = {0};
  private static final int[] REST = {1, 2};
  private static final int[] MANAGERS = {1, 2, 3, Wsp.NONE};

  private interface Definition {
    boolean holds(int x, int y, int z);
  }

  private static long distinct(int... users) {
    return IntStream.of(users).distinct().count();
  }

  private static int site(SchemaBuilder builder) {
    builder.addEquivalence("", 0, 0, 0, 0);
    return builder.addEquivalence("site", 7, 7, 9, 9);
  }

  /** A kind must allow exactly the plans of 3 tasks and 4 users that its definition does. */
  private static DynamicTest kind(
      String name, ToIntFunction<SchemaBuilder> add, Definition definition) {
    return dynamicTest(
        name,
        () -> {
          SchemaBuilder builder = Fixture.open(3, 4);
          builder.addAtMost(3, ALL);
          assertEquals(1, add.applyAsInt(builder));
          try (Fixture made = Fixture.of(builder)) {
            Set<Plan> expected = new HashSet<>();
            for (int number = 0; number < 64; number++) {
              Plan plan = Plan.of(number / 16, number / 4 % 4, number % 4);
              boolean holds = definition.holds(plan.user(0), plan.user(1), plan.user(2));
              assertEquals(holds, made.schema().check(plan).valid(), name + plan);
              if (holds) {
                expected.add(plan);
              }
            }
            assertEquals(expected, Set.copyOf(made.solver().enumerate(64).plans()), name);
          }
        });
  }

  @TestFactory
  List<DynamicTest> everyKind() {
    return List.of(
        kind("separation", b -> b.addSeparation(FIRST, REST), (x, y, z) -> x != y || x != z),
        kind("binding", b -> b.addBinding(FIRST, REST), (x, y, z) -> x == y || x == z),
        kind("binding of two", b -> b.addBinding(0, 2), (x, y, z) -> x == z),
        kind("per user", b -> b.addTasksPerUser(2, 3, ALL), (x, y, z) -> x == y && y == z),
        kind("at most", b -> b.addAtMost(2, ALL), (x, y, z) -> distinct(x, y, z) <= 2),
        kind("at least", b -> b.addAtLeast(2, ALL), (x, y, z) -> distinct(x, y, z) >= 2),
        kind("workload", b -> b.addMaxWorkload(1), (x, y, z) -> distinct(x, y, z) == 3),
        kind(
            "same class",
            b -> b.addSameClass(site(b), FIRST, REST),
            (x, y, z) -> x / 2 == y / 2 || x / 2 == z / 2),
        kind(
            "different class",
            b -> b.addDifferentClass(site(b), FIRST, REST),
            (x, y, z) -> x / 2 != y / 2 || x / 2 != z / 2),
        kind(
            "pairs",
            b -> b.addRelated(b.addRelation("", ints(0, 3), ints(2, 1)), FIRST, ints(1)),
            (x, y, z) -> x == 0 && y == 3 || x == 2 && y == 1),
        kind(
            "direct manager",
            b -> b.addRelated(b.addDirectManagerRelation("line", MANAGERS), FIRST, REST),
            (x, y, z) -> y == x + 1 || z == x + 1),
        kind(
            "any superior",
            b -> b.addRelated(b.addAnySuperiorRelation("line", MANAGERS), FIRST, REST),
            (x, y, z) -> y > x || z > x),
        kind(
            "table",
            b -> b.addTable(ints(2, 0), ints(0, 1), ints(3, 3)),
            (x, y, z) -> z == 0 && x == 1 || z == 3 && x == 3),
        kind(
            "one team",
            b -> b.addOneTeam(REST, ints(0), ints(1, 2, 3)),
            (x, y, z) -> (y == 0) == (z == 0)),
        kind("super user", b -> b.addSuperUser(1, REST, ints(3)), (x, y, z) -> y != z || y == 3),
        kind(
            "dependent",
            b -> b.addAssignmentDependent(0, ints(1), 2, ints(2, 3)),
            (x, y, z) -> x != 1 || z >= 2),
        kind("capacity", b -> b.addCapacity(3, 2), (x, y, z) -> x + y + z < 9),
        kind(
            "callback",
            b -> b.addCallback(ints(2, 0, 1), pattern -> Arrays.equals(pattern, ints(1, 1, 2))),
            (x, y, z) -> z == x && x != y));
  }

  @Test
  void badInputChangesNothing() {
    SchemaBuilder builder = Fixture.purchase();
    fails(Status.INVALID_ARGUMENT, () -> new SchemaBuilder(-1, 1));
    fails(Status.TOO_LARGE, () -> new SchemaBuilder(Wsp.MAX_TASKS + 1, 1));
    fails(Status.OUT_OF_RANGE, () -> builder.authorize(0, 2, -5));
    fails(Status.INVALID_ARGUMENT, () -> builder.setUserName(0, "ann" + (char) 0xD800));
    fails(Status.INVALID_ARGUMENT, () -> builder.addSeparation(ints(), REST));
    fails(Status.INVALID_ARGUMENT, () -> builder.addAtMost(-1, ALL));
    fails(Status.INVALID_ARGUMENT, () -> builder.addCapacity(0, -1));
    fails(Status.INVALID_ARGUMENT, () -> builder.addTable(REST, FIRST, ALL));
    assertThrows(NullPointerException.class, () -> builder.addCallback(ALL, null));
    assertThrows(NullPointerException.class, () -> builder.addBinding(null, ALL));
    try (Fixture made = Fixture.of(builder)) {
      assertEquals(2, made.schema().constraintCount());
      assertEquals(List.of(Plan.of(1, 0, 2)), made.solver().enumerate(9).plans());
    }
  }
}
