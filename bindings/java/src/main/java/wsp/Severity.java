package wsp;

/** How much a finding of an audit matters. A graver one compares as greater. */
public enum Severity {
  /** Something is needless, or in doubt. */
  NOTE,
  /** It works only while everybody is there. */
  WARNING,
  /** It does not work, or it breaks the policy's own rule. */
  ERROR
}
