package wsp;

import java.util.List;

/**
 * A decision, and what lies behind it.
 *
 * @param decision as {@link Solver#decide} gives it
 * @param findings if the case could not be completed, the causes and then the repairs
 */
public record WhyNot(Decision decision, List<Finding> findings) {}
