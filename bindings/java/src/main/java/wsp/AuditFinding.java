package wsp;

import java.util.List;

/**
 * One thing that an audit has found, or could not rule out. The manual says what the lists mean for
 * each code. The sentence, reasons and repairs are for people, and their wording may change.
 *
 * @param severity how much it matters
 * @param limit {@link Reason#NONE}, or the limit that left it undecided
 * @param code a name for its kind that never changes, such as "never_served"
 * @param sentence the finding in words
 * @param reasons what lies behind it
 * @param repairs changes that would each repair it
 * @param tasks the tasks concerned
 * @param users all the users concerned
 * @param starters for "critical_for_starter", the users whose cases are blocked
 * @param constraints the constraints concerned
 * @param ways the tasks of each way through the flow that fails
 */
public record AuditFinding(
    Severity severity,
    Reason limit,
    String code,
    String sentence,
    List<String> reasons,
    List<String> repairs,
    List<Integer> tasks,
    List<Integer> users,
    List<Integer> starters,
    List<Integer> constraints,
    List<List<Integer>> ways) {}
