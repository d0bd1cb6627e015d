package wsp;

import java.util.Optional;

/**
 * One item of a {@link Report} or a {@link Check}. A number that its kind does not use is {@link
 * Wsp#NONE}.
 *
 * @param kind what it means
 * @param task the task concerned
 * @param user the user concerned
 * @param constraint the constraint concerned
 * @param fact the fact concerned
 * @param text a sentence with the schema's names; the wording is for people, and may change
 */
public record Finding(
    FindingKind kind, int task, int user, int constraint, Optional<Fact> fact, String text) {}
