package wsp.flowable;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import wsp.Case;
import wsp.Decision;
import wsp.Fact;
import wsp.FactKind;
import wsp.FindingKind;
import wsp.Listing;
import wsp.Reason;
import wsp.Schema;
import wsp.Solver;
import wsp.Status;
import wsp.Verdict;
import wsp.Wsp;
import wsp.WspException;

/**
 * Questions about one history, given the claims on other open tasks.
 *
 * <p>A claim may be completed or given up, so a request has to be allowed both with the others and
 * without them.
 */
record Inquiry(Policy policy, Schema schema, Solver solver, Case completed) {
  private static final Logger LOG = LoggerFactory.getLogger(WspConfigurator.class);

  private static final Set<FindingKind> CAUSES =
      Set.of(FindingKind.CAUSE_CONSTRAINT, FindingKind.CAUSE_AUTHORIZATION, FindingKind.CAUSE_FACT);

  String history() {
    return completed.save();
  }

  /** Throws unless the request is allowed. */
  Inquiry check(Claim request, List<Claim> others) {
    int task = policy.number(request.task());
    int user = userOf(request);
    require(completed, task, user, "");
    if (colleagues(request, others).contains(user)) {
      throw new RefusedException(
          Verdict.DENY,
          Reason.BREAKS_CONSTRAINT,
          request.user() + " already has an instance of " + request.task());
    }
    if (!others.isEmpty()) {
      try (Outlook outlook = outlook(task, others)) {
        require(outlook.before, task, user, ", counting open claims");
        if (!leavesRoom(outlook, task, user)) {
          throw new RefusedException(
              Verdict.DENY,
              Reason.CANNOT_COMPLETE,
              "an open claim could not be completed after it");
        }
      }
    }
    return this;
  }

  Inquiry checkEnd() {
    if (!completed.next().mayEnd()) {
      throw new RefusedException(
          Verdict.DENY, Reason.CANNOT_COMPLETE, "the process would end without a task that is due");
    }
    return this;
  }

  /** The users of the other instances of a task with a count. */
  private Set<Integer> colleagues(Claim request, List<Claim> others) {
    if (!policy.hasCount(request.task())) {
      return Set.of();
    }
    return Stream.concat(
            lastTurns(request.task(), request.instancesDone()).stream().map(Fact::user),
            others.stream()
                .filter(it -> it.task().equals(request.task()))
                .map(it -> findUser(it.user())))
        .collect(Collectors.toSet());
  }

  /** The latest comes first. */
  private List<Fact> lastTurns(String name, int count) {
    int task = policy.number(name);
    List<Fact> turns = new ArrayList<>(completed.facts());
    turns.removeIf(fact -> fact.kind() != FactKind.DONE || fact.task() != task);
    Collections.reverse(turns);
    return turns.subList(0, Math.min(count, turns.size()));
  }

  /** Returns the history without the last turns of a task. */
  String retract(String task, int count) {
    lastTurns(task, count).forEach(completed::retract);
    return history();
  }

  /** Returns the history with one more task done. */
  String record(Claim done) {
    completed.apply(Fact.done(policy.number(done.task()), userOf(done)));
    return history();
  }

  List<String> candidates(Claim request, List<Claim> others) {
    int task = policy.number(request.task());
    List<Integer> users = new ArrayList<>(workList(completed, task));
    users.removeAll(colleagues(request, others));
    if (!others.isEmpty()) {
      try (Outlook outlook = outlook(task, others)) {
        users.retainAll(Set.copyOf(workList(outlook.before, task)));
        users.removeIf(user -> !leavesRoom(outlook, task, user));
      }
    }
    return users.stream().map(schema::userName).toList();
  }

  /** The case with the claims that can be completed before a task, and those that cannot. */
  private record Outlook(Case before, List<Fact> after) implements AutoCloseable {
    @Override
    public void close() {
      before.close();
    }
  }

  private Outlook outlook(int task, List<Claim> claims) {
    Outlook outlook = new Outlook(completed.copy(), new ArrayList<>());
    for (Claim claim : claims) {
      Fact fact = Fact.done(policy.number(claim.task()), findUser(claim.user()));
      // A claim that can never be completed binds nobody.
      if (fact.user() == Wsp.NONE
          || solver.decide(outlook.before, fact.task(), fact.user()).verdict() == Verdict.DENY) {
        continue;
      }
      outlook.before.apply(fact);
      if (!isNext(outlook.before, task)) {
        outlook.before.retract(fact);
        outlook.after.add(fact);
      }
    }
    return outlook;
  }

  /** Whether the claims that have to wait for the task could still be completed after it. */
  private boolean leavesRoom(Outlook outlook, int task, int user) {
    if (outlook.after.isEmpty()) {
      return true;
    }
    try (Case later = outlook.before.copy()) {
      later.apply(Fact.done(task, user));
      return outlook.after.stream()
          .allMatch(
              it ->
                  !isNext(later, it.task()) || solver.claim(later, it.task(), it.user()).allowed());
    }
  }

  private void require(Case theCase, int task, int user, String circumstance) {
    Decision decision = solver.decide(theCase, task, user);
    if (decision.allowed()) {
      return;
    }
    String text =
        decision.verdict() == Verdict.DENY
            ? schema.denialText(task, user, decision) + circumstance
            : "the monitor has no answer: " + words(decision.reason());
    if (decision.reason() == Reason.CANNOT_COMPLETE) {
      text +=
          solver.whyNot(theCase, task, user).findings().stream()
              .filter(finding -> CAUSES.contains(finding.kind()))
              .map(finding -> "; " + finding.text())
              .collect(Collectors.joining());
    }
    throw new RefusedException(decision.verdict(), decision.reason(), text);
  }

  private List<Integer> workList(Case theCase, int task) {
    Listing users = solver.workList(theCase, task);
    if (users.verdict() != Verdict.ALL_LISTED) {
      LOG.warn("{} may lack candidates: {}", schema.taskName(task), words(users.reason()));
    }
    return users.items();
  }

  private int userOf(Claim request) {
    int user = request.user() == null ? Wsp.NONE : findUser(request.user());
    if (user == Wsp.NONE) {
      throw new RefusedException(
          Verdict.DENY,
          Reason.NOT_AUTHORIZED,
          request.user() == null
              ? "nobody is named for " + request.task() + ": claim it, or pass the user"
              : "the policy has no user \"" + request.user() + '"');
    }
    return user;
  }

  private int findUser(String name) {
    try {
      return schema.findUser(name);
    } catch (WspException failure) {
      if (failure.status() != Status.NOT_FOUND) {
        throw failure;
      }
      return Wsp.NONE;
    }
  }

  private static boolean isNext(Case theCase, int task) {
    return theCase.next().tasks().contains(task);
  }

  private static String words(Reason reason) {
    return reason.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
