package wsp;

import com.sun.jna.CallbackThreadInitializer;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Keeps each callback until the library releases it. JNA frees a function pointer when its Java
 * object is collected, so the library gets only these two, which never are.
 */
final class Callbacks {
  private static final Map<Long, Registration> REGISTERED = new ConcurrentHashMap<>();
  private static final AtomicLong LAST_CONTEXT = new AtomicLong();

  static final Abi.Judge JUDGE =
      (context, pattern, length) -> REGISTERED.get(context).judge(pattern, (int) length);
  static final Abi.Destructor RELEASE = context -> REGISTERED.remove(context);

  static {
    // A search thread joins the JVM as a daemon until it ends, and not once for each pattern.
    Native.setCallbackThreadInitializer(
        JUDGE, new CallbackThreadInitializer(true, false, "wsp-search"));
  }

  private Callbacks() {}

  /** Returns the context to give to the library. */
  static long register(Callback callback, AtomicReference<Throwable> thrown) {
    long context = LAST_CONTEXT.incrementAndGet();
    REGISTERED.put(context, new Registration(callback, thrown));
    return context;
  }

  private record Registration(Callback callback, AtomicReference<Throwable> thrown) {
    int judge(Pointer pattern, int length) {
      try {
        byte[] bytes = pattern.getByteArray(0, length);
        int[] numbers = new int[length];
        for (int index = 0; index < length; index++) {
          numbers[index] = Byte.toUnsignedInt(bytes[index]);
        }
        return callback.accepts(numbers) ? Abi.ACCEPT : Abi.REJECT;
      } catch (Throwable failure) {
        if (failure instanceof InterruptedException) {
          Thread.currentThread().interrupt();
        }
        thrown.set(failure);
        return Abi.FAIL;
      }
    }
  }
}
