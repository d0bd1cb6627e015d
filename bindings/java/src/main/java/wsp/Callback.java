package wsp;

/**
 * A user-independent constraint of your own. It must never accept and reject one pattern, or call
 * any method but close and cancel on its own schema and that schema's solvers and cases. It may run
 * on any thread.
 */
@FunctionalInterface
public interface Callback {
  /**
   * Judges the pattern of the scope.
   *
   * @param pattern one number for each task, in the scope's order, equal where the user is the same
   *     and counted from 1 in order of first appearance; a skipped task is 0
   * @throws Exception to make the call that asked throw a {@link WspException} with this cause. If
   *     several callbacks of one schema throw at once, the cause is that of any of them.
   */
  boolean accepts(int[] pattern) throws Exception;
}
