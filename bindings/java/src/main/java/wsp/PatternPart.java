package wsp;

/** Something by which an engine tells plans apart. */
public enum PatternPart {
  /** Which tasks are assigned. */
  TASK_SET,
  /** Which tasks have the same user. */
  USER_INDEPENDENT,
  /** Which tasks went to which class of an equivalence relation. */
  EQUIVALENCE,
  /** Who does each task of a constraint that names users. */
  IDENTITY
}
