package wsp;

import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;

/** What one call cost. */
public final class Statistics {
  private final long[] values = new long[Abi.STATISTIC_USERS_VISITED + 1];

  Statistics(long solver) {
    for (int next = Abi.STATISTIC_ENGINE; next < values.length; next++) {
      int statistic = next;
      values[statistic] =
          Calls.readLong(
              (value, error) -> Abi.wsp_solver_statistic(solver, statistic, value, error));
    }
  }

  /** Returns the engine that gave the answer, or {@link Engine#AUTO} if none had to run. */
  public Engine engine() {
    return Codes.ENGINE.decode((int) values[Abi.STATISTIC_ENGINE]);
  }

  /** Returns the time taken. */
  public Duration elapsed() {
    return Duration.ofNanos(values[Abi.STATISTIC_ELAPSED_NS]);
  }

  /** Returns the steps taken, in the unit of {@link Solver#setWorkLimit}. */
  public long work() {
    return values[Abi.STATISTIC_WORK];
  }

  /** Returns the number of classes of alike users in the schema. */
  public long userClasses() {
    return values[Abi.STATISTIC_USER_CLASSES];
  }

  /** Returns the number of branches that the search took. */
  public long decisions() {
    return values[Abi.STATISTIC_DECISIONS];
  }

  /** Returns the number of dead ends that the search met. */
  public long conflicts() {
    return values[Abi.STATISTIC_CONFLICTS];
  }

  /** Returns what the iterative or naive engine told plans apart by; nothing if neither ran. */
  public Set<PatternPart> relation() {
    return Arrays.stream(PatternPart.values())
        .filter(part -> (values[Abi.STATISTIC_RELATION] & Codes.bit(part)) != 0)
        .collect(Collectors.toUnmodifiableSet());
  }

  /** Returns the most patterns held at once for one set of tasks: the paper's diversity. */
  public long diversity() {
    return values[Abi.STATISTIC_DIVERSITY];
  }

  /** Returns the most patterns held at once, over all sets of tasks. */
  public long patterns() {
    return values[Abi.STATISTIC_PATTERNS];
  }

  /** Returns the number of users that the iterative or naive engine went through. */
  public long usersVisited() {
    return values[Abi.STATISTIC_USERS_VISITED];
  }
}
