package wsp;

import java.util.List;

/**
 * The result of an analysis.
 *
 * @param verdict what it found
 * @param reason the limit that cut it short, if one did
 * @param findings its causes, repairs or users
 * @param plans its plans
 */
public record Report(Verdict verdict, Reason reason, List<Finding> findings, List<Plan> plans) {}
