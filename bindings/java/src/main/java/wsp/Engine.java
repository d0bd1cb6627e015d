package wsp;

/** A way to solve. */
public enum Engine {
  /** Whichever suits the schema. This is the default. */
  AUTO,
  /** Depth-first search over patterns, in little memory. */
  SEARCH,
  /** The paper's Algorithm 2, for up to 32 tasks. */
  ITERATIVE,
  /** The paper's Algorithm 1, for small schemas. */
  NAIVE
}
