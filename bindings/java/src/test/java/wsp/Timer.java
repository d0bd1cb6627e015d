package wsp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Replays the benchmark's requests: Timer POLICY REQUESTS. See benches/src/parts/services.rs. */
final class Timer {
  private static final long WARM_UP_NANOSECONDS = 2_000_000_000;

  private Timer() {}

  public static void main(String[] arguments) throws IOException {
    Path policy = Path.of(arguments[0]);
    List<String> requests = Files.readAllLines(Path.of(arguments[1]));
    Monitor.Options options = Monitor.Options.DEFAULT.timeLimit(Duration.ofMinutes(1));
    // Another monitor warms the compiler, so that the timed one remembers nothing.
    try (Monitor monitor = Monitor.open(policy, options)) {
      long start = System.nanoTime();
      while (System.nanoTime() - start < WARM_UP_NANOSECONDS) {
        replay(monitor, requests);
      }
    }
    try (Monitor monitor = Monitor.open(policy, options)) {
      System.out.print(replay(monitor, requests));
    }
  }

  private static StringBuilder replay(Monitor monitor, List<String> requests) {
    Map<String, String> cases = new HashMap<>();
    StringBuilder answers = new StringBuilder();
    for (String request : requests) {
      String[] fields = request.split(" ");
      String saved = cases.getOrDefault(fields[1], Case.EMPTY);
      long start = System.nanoTime();
      Ruling ruling =
          fields[0].equals("claim")
              ? monitor.claim(saved, fields[2], fields[3])
              : monitor.decide(saved, fields[2], fields[3]);
      long elapsed = System.nanoTime() - start;
      cases.put(fields[1], ruling.savedCase());
      answers.append(ruling.verdict().stableName()).append(' ').append(elapsed).append('\n');
    }
    return answers;
  }
}
