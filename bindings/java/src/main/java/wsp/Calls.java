package wsp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Pointer;

/** The conventions that all C calls share. */
final class Calls {
  private Calls() {}

  /** A C call, given where to store its error. */
  interface Call {
    int run(long[] error);
  }

  /** A C call that has one more argument to be filled in. */
  interface CallWith<T> {
    int run(T argument, long[] error);
  }

  /** A C call that fills an array, and gives the full count even if that is too small. */
  interface Fill<T> {
    int run(T room, long[] count, long[] error);
  }

  /** Turns the status of a call into an exception. */
  static void check(Call call) {
    long[] error = {0};
    int status = call.run(error);
    if (status == Abi.OK) {
      return;
    }
    try {
      long[] length = {0};
      Pointer text = Abi.wsp_error_message(error[0], length);
      String message = new String(text.getByteArray(0, Math.toIntExact(length[0])), UTF_8);
      throw new WspException(Codes.ERROR.decode(status), message);
    } finally {
      Abi.wsp_error_free(error[0]);
    }
  }

  /** As check, but returns false if an array was too small. */
  static boolean fits(Call call) {
    try {
      check(call);
      return true;
    } catch (WspException failure) {
      if (failure.status() != Status.NO_ROOM) {
        throw failure;
      }
      return false;
    }
  }

  static int readInt(CallWith<int[]> call) {
    int[] output = {0};
    check(error -> call.run(output, error));
    return output[0];
  }

  static long readLong(CallWith<long[]> call) {
    long[] output = {0};
    check(error -> call.run(output, error));
    return output[0];
  }

  static String readText(Fill<byte[]> call) {
    return readText(255, call);
  }

  static String readText(int likelyLength, Fill<byte[]> call) {
    long[] length = {likelyLength};
    while (true) {
      byte[] text = new byte[Math.toIntExact(length[0] + 1)];
      if (fits(error -> call.run(text, length, error))) {
        return new String(text, 0, (int) length[0], UTF_8);
      }
    }
  }

  /** Refuses half a surrogate pair, which would turn into "?" and might match another name. */
  static byte[] utf8(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    if (!new String(bytes, UTF_8).equals(text)) {
      throw invalid("the text has half of a surrogate pair");
    }
    return bytes;
  }

  /** Refuses a negative number, which C would read as a huge one that turns a limit off. */
  static int count(int number) {
    return (int) count((long) number);
  }

  static long count(long number) {
    if (number < 0) {
      throw invalid("a count or a limit cannot be negative, as " + number + " is");
    }
    return number;
  }

  static WspException invalid(String message) {
    return new WspException(Status.INVALID_ARGUMENT, message);
  }
}
