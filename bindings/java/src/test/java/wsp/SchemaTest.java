package wsp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static wsp.Fixture.ANN;
import static wsp.Fixture.APPROVE;
import static wsp.Fixture.BOB;
import static wsp.Fixture.CAT;
import static wsp.Fixture.PAY;
import static wsp.Fixture.fails;
import static wsp.Wsp.NONE;

import java.util.List;
import org.junit.jupiter.api.Test;

class SchemaTest {
  private static final String POLICY =
      """
      version = 1
      staff.file = "staff.csv"
      roles.clerk = {}
      tasks.order.grant.roles = ["clerk"]
      tasks.pay.grant.roles = ["clerk"]
      """;

  @Test
  void loadsProcessModels() {
    byte[] policy = "version = 2".getBytes(UTF_8);
    byte[] model =
        """
        <definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">
          <process><task id="a"/><task id="b" name="Sign"/></process>
        </definitions>
        """
            .getBytes(UTF_8);
    try (SchemaBuilder builder = SchemaBuilder.loadProcess("", policy, null, model);
        Schema schema = builder.build()) {
      assertEquals("b", schema.taskName(schema.findTask("sign")));
    }
    fails(Status.MALFORMED, () -> SchemaBuilder.loadProcess("", policy, null, new byte[0]));
  }

  @Test
  void names() {
    String lengthy = "Björn 😀".repeat(100);
    try (SchemaBuilder builder = Fixture.purchase()) {
      builder.setUserName(BOB, lengthy);
      try (Schema schema = builder.build()) {
        assertEquals("pay", schema.taskName(PAY));
        assertEquals(lengthy, schema.userName(BOB));
        assertEquals("four eyes", schema.constraintName(0));
        assertEquals("", schema.constraintName(1));
        assertEquals(APPROVE, schema.findTask("approve"));
        assertEquals(BOB, schema.findUser(lengthy));
        assertEquals(0, schema.findConstraint("four eyes"));
        fails(Status.OUT_OF_RANGE, () -> schema.taskName(3));
        assertTrue(
            fails(Status.NOT_FOUND, () -> schema.findUser("Zoë")).getMessage().contains("Zoë"));
      }
    }
  }

  @Test
  void loadsPolicies() {
    byte[] policy = POLICY.getBytes(UTF_8);
    byte[] staff = "User,Roles\nann,clerk\nbob,\ncat,clerk\n".getBytes(UTF_8);
    try (Schema schema = Schema.load("p.toml", policy, staff)) {
      assertEquals(List.of(2, 3), List.of(schema.taskCount(), schema.userCount()));
    }
    SchemaBuilder builder = SchemaBuilder.load("p.toml", policy, staff);
    builder.addSeparation(0, 1);
    try (Fixture made = Fixture.of(builder)) {
      Solution solution = made.solver().solve(Plan.unassigned(2).with(0, ANN));
      assertEquals(Plan.of(ANN, CAT), solution.plan().orElseThrow());
    }
  }

  @Test
  void warnsAndComparesNamesAsThePolicyDoes() {
    byte[] staff = "User,Roles,Enabled\nAnn,clerk,no\n".getBytes(UTF_8);
    try (Schema schema = Schema.load("p.toml", POLICY.getBytes(UTF_8), staff)) {
      assertEquals(1, schema.warnings().size());
      assertTrue(schema.warnings().get(0).startsWith("staff list:2:11: "));
      assertEquals(ANN, schema.findUser("ANN"));
      String message = fails(Status.NOT_FOUND, () -> schema.findUser("anne")).getMessage();
      assertTrue(message.contains("did you mean \"Ann\"?"), message);
    }
  }

  @Test
  void loadsInstances() {
    String instance = "#Steps: 2\n#Users: 1\n#Constraints: 1\n";
    byte[] separated = (instance + "Separation-of-duty s1 s2\n").getBytes(UTF_8);
    try (Fixture made = Fixture.of(SchemaBuilder.load("", separated))) {
      assertEquals(Verdict.UNSATISFIABLE, made.solver().solve().verdict());
    }
    byte[] broken = (instance + "Nonsense\n").getBytes(UTF_8);
    String message = fails(Status.MALFORMED, () -> Schema.load("broken.txt", broken)).getMessage();
    assertTrue(message.contains("broken.txt:4"), message);
    fails(Status.MALFORMED, () -> Schema.load("", new byte[0]));
  }

  @Test
  void checks() {
    try (Fixture made = Fixture.of(Fixture.purchase())) {
      Schema schema = made.schema();
      assertEquals(new Check(true, true, true, List.of()), schema.check(Plan.of(BOB, ANN, CAT)));
      assertTrue(schema.check(Plan.unassigned(3)).valid());
      assertFalse(schema.check(Plan.of(CAT, ANN, BOB)).valid());
      fails(Status.INVALID_ARGUMENT, () -> schema.check(Plan.of(BOB)));

      Check check = schema.check(Plan.of(BOB, BOB, NONE));
      assertFalse(check.authorized() || check.eligible() || check.complete());
      assertTrue(check.findings().get(1).text().contains("four eyes"));
      assertEquals(
          List.of(
              List.of(FindingKind.UNAUTHORIZED, APPROVE, BOB, NONE),
              List.of(FindingKind.BROKEN, NONE, NONE, 0),
              List.of(FindingKind.UNASSIGNED, PAY, NONE, NONE)),
          check.findings().stream()
              .map(it -> List.of(it.kind(), it.task(), it.user(), it.constraint()))
              .toList());
    }
  }
}
