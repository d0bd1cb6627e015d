package wsp;

import java.util.List;

/**
 * What the checker found in a plan.
 *
 * @param authorized every assigned task has a user who may do it
 * @param eligible no constraint is broken; one holds until its whole scope is assigned
 * @param complete every task is assigned
 * @param findings each way in which it falls short
 */
public record Check(
    boolean authorized, boolean eligible, boolean complete, List<Finding> findings) {
  /** Returns whether the plan is authorized and eligible. It may still be partial. */
  public boolean valid() {
    return authorized && eligible;
  }
}
