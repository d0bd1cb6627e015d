package wsp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Pointer;
import java.util.Arrays;
import java.util.function.IntFunction;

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
      throw new WspException(Codes.ERROR.decode(status), text(text, length[0]));
    } finally {
      Abi.wsp_error_free(error[0]);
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
    return new String(fill(size -> new byte[size + 1], length, call), 0, (int) length[0], UTF_8);
  }

  /** Reads an array of structs that have this many fields. */
  static int[] readInts(int fields, Fill<int[]> call) {
    long[] count = {Wsp.MAX_TASKS};
    int[] room = fill(size -> new int[Math.multiplyExact(size, fields)], count, call);
    return Arrays.copyOf(room, (int) count[0] * fields);
  }

  /** Starts with room for the count, and calls again if that was too little. */
  private static <T> T fill(IntFunction<T> makeRoom, long[] count, Fill<T> call) {
    while (true) {
      T room = makeRoom.apply(Math.toIntExact(count[0]));
      try {
        check(error -> call.run(room, count, error));
        return room;
      } catch (WspException failure) {
        if (failure.status() != Status.NO_ROOM) {
          throw failure;
        }
      }
    }
  }

  static String text(Pointer start, long length) {
    return new String(start.getByteArray(0, Math.toIntExact(length)), UTF_8);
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
