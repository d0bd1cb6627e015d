package wsp;

import java.util.List;

/**
 * All that is wrong with a schema.
 *
 * @param verdict all listed, or unknown if a limit ended the call
 * @param reason that limit; each check that was left then has an undecided finding
 * @param findings the gravest first
 */
public record Audit(Verdict verdict, Reason reason, List<AuditFinding> findings) {}
