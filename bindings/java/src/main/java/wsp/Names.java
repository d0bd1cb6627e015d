package wsp;

import java.util.List;

/**
 * A {@link Listing} by names.
 *
 * @param verdict all listed, or unknown if a limit cut the list short
 * @param reason the limit behind an unknown verdict, or {@link Reason#OFF_FLOW}
 * @param items the users or tasks that the monitor allows
 */
public record Names(Verdict verdict, Reason reason, List<String> items) {}
