package wsp;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BiFunction;

/**
 * Lends out the solvers of the schema in force. A schema that has been replaced lives until the
 * last request that began under it has ended.
 */
final class Pool {
  /** Solvers that a burst of requests made beyond this are not kept. */
  private static final int MOST_IDLE = 4 * Runtime.getRuntime().availableProcessors();

  private final Duration timeLimit;

  /** Null once the pool is closed. */
  private Generation current = new Generation(null);

  private static final class Generation {
    final Schema schema;
    final Deque<Solver> idle = new ArrayDeque<>();
    int loans;

    Generation(Schema schema) {
      this.schema = schema;
    }
  }

  Pool(Duration timeLimit) {
    this.timeLimit = timeLimit;
  }

  synchronized boolean isInForce(Schema schema) {
    return current != null && current.schema == schema;
  }

  void install(Schema schema) {
    // A first solver shows that the schema can be used, while the old one is still in force.
    Generation next = new Generation(schema);
    next.idle.push(newSolver(schema));
    synchronized (this) {
      Generation old = inForce();
      current = next;
      retire(old);
    }
  }

  synchronized void close() {
    Generation old = current;
    current = null;
    if (old != null) {
      retire(old);
    }
  }

  <T> T lend(BiFunction<Schema, Solver, T> body) {
    Generation generation;
    Solver solver;
    synchronized (this) {
      generation = inForce();
      generation.loans++;
      // The last one used remembers most.
      solver = generation.idle.poll();
    }
    boolean isSpoiled = false;
    try {
      if (solver == null) {
        solver = newSolver(generation.schema);
      }
      return body.apply(generation.schema, solver);
    } catch (WspException failure) {
      isSpoiled = failure.status() == Status.INTERNAL;
      throw failure;
    } finally {
      giveBack(generation, solver, isSpoiled);
    }
  }

  private synchronized void giveBack(Generation generation, Solver solver, boolean isSpoiled) {
    if (solver != null && (isSpoiled || generation.idle.size() == MOST_IDLE)) {
      solver.close();
    } else if (solver != null) {
      generation.idle.push(solver);
    }
    generation.loans--;
    retire(generation);
  }

  private Generation inForce() {
    if (current == null) {
      throw new IllegalStateException("the monitor is closed");
    }
    return current;
  }

  /** Frees what is left of a generation, unless it is in force or in use. */
  private void retire(Generation generation) {
    if (generation != current && generation.loans == 0 && generation.schema != null) {
      generation.idle.forEach(Solver::close);
      generation.schema.close();
    }
  }

  private Solver newSolver(Schema schema) {
    Solver solver = schema.newSolver();
    solver.setTimeLimit(timeLimit);
    return solver;
  }
}
