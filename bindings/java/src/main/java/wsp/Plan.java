package wsp;

import java.util.Arrays;

/** One user for each task, and {@link Wsp#NONE} where there is nobody. It never changes. */
public final class Plan {
  private final int[] users;

  /** Keeps the array. */
  Plan(int[] users) {
    this.users = users;
  }

  /** Returns the plan that gives task 0 to the first of the users, and so on. */
  public static Plan of(int... users) {
    return new Plan(users.clone());
  }

  /** Returns the plan that assigns none of this many tasks. */
  public static Plan unassigned(int tasks) {
    int[] users = new int[Calls.count(tasks)];
    Arrays.fill(users, Wsp.NONE);
    return new Plan(users);
  }

  /** Returns a copy in which the task goes to the user. */
  public Plan with(int task, int user) {
    int[] changed = toArray();
    changed[task] = user;
    return new Plan(changed);
  }

  /** Returns the user of the task, or {@link Wsp#NONE}. */
  public int user(int task) {
    return users[task];
  }

  /** Returns the user of each task. */
  public int[] toArray() {
    return users.clone();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Plan plan && Arrays.equals(users, plan.users);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(users);
  }

  @Override
  public String toString() {
    return Arrays.toString(users);
  }
}
