package wsp;

import com.sun.jna.CallbackThreadInitializer;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The callbacks of a builder, which shares them with all that comes from it. Only those handles
 * hold them strongly, so a callback that captures its own schema can be collected.
 */
final class Callbacks {
  private static final Map<Long, WeakReference<Callbacks>> OWNERS = new ConcurrentHashMap<>();
  private static final AtomicLong LAST_CONTEXT = new AtomicLong();

  // JNA frees a function pointer when its Java object is collected, so the library gets only these
  // two, which never are.
  static final Judge JUDGE = Callbacks::judge;
  static final Destructor RELEASE = Callbacks::release;

  static {
    // A search thread joins the JVM as a daemon until it ends, and not once for each pattern.
    Native.setCallbackThreadInitializer(
        JUDGE, new CallbackThreadInitializer(true, false, "wsp-search"));
  }

  private final Map<Long, Callback> registered = new ConcurrentHashMap<>();
  private volatile Throwable thrown;

  interface Judge extends com.sun.jna.Callback {
    int invoke(long context, Pointer pattern, long length);
  }

  interface Destructor extends com.sun.jna.Callback {
    void invoke(long context);
  }

  /** Returns the context to give to the library. */
  long register(Callback callback) {
    long context = LAST_CONTEXT.incrementAndGet();
    registered.put(context, callback);
    OWNERS.put(context, new WeakReference<>(this));
    return context;
  }

  /** Returns what a callback last threw, since the library passes on only that one failed. */
  Throwable thrown() {
    return thrown;
  }

  private static void release(long context) {
    Callbacks owner = OWNERS.remove(context).get();
    if (owner != null) {
      owner.registered.remove(context);
    }
  }

  private static int judge(long context, Pointer pattern, long length) {
    // The handle whose call is asking keeps the owner reachable.
    Callbacks owner = OWNERS.get(context).get();
    return owner == null ? Abi.FAIL : owner.ask(context, pattern, (int) length);
  }

  private int ask(long context, Pointer pattern, int length) {
    try {
      byte[] bytes = pattern.getByteArray(0, length);
      int[] numbers = new int[length];
      for (int index = 0; index < length; index++) {
        numbers[index] = Byte.toUnsignedInt(bytes[index]);
      }
      return registered.get(context).accepts(numbers) ? Abi.ACCEPT : Abi.REJECT;
    } catch (Throwable failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      thrown = failure;
      return Abi.FAIL;
    }
  }
}
