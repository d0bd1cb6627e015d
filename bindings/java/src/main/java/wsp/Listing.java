package wsp;

import java.util.List;

/**
 * Users or tasks that the monitor allows.
 *
 * @param verdict all listed, or unknown if a limit cut the list short
 * @param reason the limit behind an unknown verdict
 * @param items their numbers, in rising order
 */
public record Listing(Verdict verdict, Reason reason, List<Integer> items) {}
