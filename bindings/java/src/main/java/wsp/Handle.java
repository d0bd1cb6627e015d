package wsp;

import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;

/**
 * Owns a C handle, and frees it once it is closed and no call is using it. Closing never waits for
 * a call, so even a callback may do it.
 */
final class Handle {
  static final Cleaner CLEANER = Cleaner.create();

  final Callbacks callbacks;

  /** Unless null, it is closed once this is closed and freed. */
  Schema schema;

  private final String name;
  private final long address;
  private final LongConsumer stop;
  private final Cleaner.Cleanable cleanable;
  private final Lock turn = new ReentrantLock();

  /** The running calls, and one more until it is closed. */
  private final AtomicInteger holders = new AtomicInteger(1);

  private volatile boolean closed;

  /** Takes over the address. {@code stop} makes a running call end soon. */
  Handle(String name, long address, LongConsumer free, LongConsumer stop, Callbacks callbacks) {
    this.name = name;
    this.address = address;
    this.stop = stop;
    this.callbacks = callbacks;
    cleanable = CLEANER.register(this, () -> free.accept(address));
  }

  Handle(String name, long address, LongConsumer free, Callbacks callbacks) {
    this(name, address, free, unused -> {}, callbacks);
  }

  /** A C call on the handle that has no result. */
  interface Command {
    int run(long address, long[] error);
  }

  /** A C call on the handle that has one output. */
  interface Query<T> {
    int run(long address, T output, long[] error);
  }

  /** Lends the address to {@code body}. */
  <T> T use(LongFunction<T> body) {
    requireOpen(enter());
    T result = runAndLeave(body);
    requireOpen(!closed);
    return result;
  }

  boolean enter() {
    return !closed && holders.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  /** For a caller who has entered. */
  <T> T runAndLeave(LongFunction<T> body) {
    try {
      return body.apply(address);
    } catch (WspException failure) {
      if (failure.status() == Status.CALLBACK && failure.getCause() == null) {
        failure.initCause(callbacks.thrown());
      }
      throw failure;
    } finally {
      leave();
      // Or the cleaner could free the handle, and its callbacks be collected, during the call.
      Reference.reachabilityFence(this);
    }
  }

  private void leave() {
    if (holders.decrementAndGet() == 0) {
      cleanable.clean();
      if (schema != null) {
        schema.close();
      }
    }
  }

  int readInt(Query<int[]> query) {
    return use(it -> Calls.readInt((output, error) -> query.run(it, output, error)));
  }

  /** Gives the handle that a call makes to its owner, which shares the callbacks. */
  <T> T make(Query<long[]> query, BiFunction<Long, Callbacks, T> owner) {
    return use(
        it -> owner.apply(Calls.readLong((made, error) -> query.run(it, made, error)), callbacks));
  }

  /** As use, once other threads' turns have ended. */
  <T> T useInTurn(LongFunction<T> body) {
    turn.lock();
    try {
      return use(body);
    } finally {
      turn.unlock();
    }
  }

  void run(Command command) {
    use(checked(command));
  }

  void runInTurn(Command command) {
    useInTurn(checked(command));
  }

  private static LongFunction<Void> checked(Command command) {
    return address -> {
      Calls.check(error -> command.run(address, error));
      return null;
    };
  }

  /** Calls a function that any thread may call at any time. It cannot undo the stop of a close. */
  synchronized void signal(LongConsumer function) {
    requireOpen(!closed);
    function.accept(address);
  }

  synchronized void close() {
    if (!closed) {
      closed = true;
      stop.accept(address);
      leave();
    }
  }

  private void requireOpen(boolean isOpen) {
    if (!isOpen) {
      throw new IllegalStateException("the " + name + " is closed");
    }
  }
}
