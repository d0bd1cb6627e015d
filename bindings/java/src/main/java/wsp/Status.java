package wsp;

/** The kind of a {@link WspException}. */
public enum Status {
  /** An argument makes no sense, such as an empty scope. */
  INVALID_ARGUMENT,
  /** A task, user or other number is not in the schema. */
  OUT_OF_RANGE,
  /** The input is past a documented limit. */
  TOO_LARGE,
  /** The chosen engine cannot take this schema, or the library lacks this feature. */
  UNSUPPORTED,
  /** A callback threw the exception that is the cause. */
  CALLBACK,
  /** The system refused memory. */
  OUT_OF_MEMORY,
  /** The library caught itself in a mistake and withheld the answer. */
  INTERNAL,
  /** Another call is using the builder, or a callback called into its own caller. */
  BUSY,
  /** An output array was too small. This package asks again, and never throws it. */
  NO_ROOM,
  /** Nothing has that name. */
  NOT_FOUND,
  /** The text being loaded has a mistake. The message gives the line, the cause and a hint. */
  MALFORMED,
  /** A file could not be opened or read. */
  UNREADABLE
}
