package wsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static wsp.Fixture.ints;
import static wsp.Fixture.open;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AuditTest {
  /** User 0 is at the top, and all the others report to user 1, who reports to user 0. */
  private static SchemaBuilder approvals(int users) {
    SchemaBuilder builder = open(2, users);
    int[] managers = IntStream.range(0, users).map(user -> Math.min(user - 1, 1)).toArray();
    builder.addRelated(builder.addDirectManagerRelation("", managers), ints(0), ints(1));
    return builder;
  }

  @Test
  void findsWhoIsNeverServed() {
    SchemaBuilder builder = approvals(50);
    builder.markStarting(0);
    try (Fixture it = Fixture.of(builder)) {
      Audit audit = it.solver().audit();
      assertEquals(Verdict.ALL_LISTED, audit.verdict());
      AuditFinding top = audit.findings().get(0);
      assertEquals(Severity.ERROR, top.severity());
      assertEquals("never_served", top.code());
      assertEquals(List.of(0), top.users());
      assertEquals(1, top.reasons().size());
      assertEquals("take s1 away from u1", top.repairs().get(0));
      assertEquals(List.of(1), audit.findings().get(2).starters());
      assertEquals(48, audit.findings().get(3).users().size());
    }
  }

  @Test
  void namesTheWayAndWhatIsUndecided() {
    SchemaBuilder builder = approvals(3);
    builder.setFlow(Step.sequence(Step.task(0), Step.task(1)));
    try (Fixture it = Fixture.of(builder)) {
      assertEquals(List.of(List.of(1)), it.solver().audit().findings().get(0).ways());
      it.solver().cancel();
      Audit audit = it.solver().audit();
      assertEquals(Verdict.UNKNOWN, audit.verdict());
      assertEquals(Reason.CANCELLED, audit.findings().get(0).limit());
    }
  }
}
