package wsp;

import java.util.Optional;

/**
 * Whether a complete valid plan exists.
 *
 * @param verdict satisfiable, unsatisfiable or unknown
 * @param reason the limit behind an unknown verdict
 * @param plan the plan found, which has passed the checker
 */
public record Solution(Verdict verdict, Reason reason, Optional<Plan> plan) {}
