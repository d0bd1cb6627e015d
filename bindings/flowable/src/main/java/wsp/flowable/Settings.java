package wsp.flowable;

import java.time.Duration;

/** What {@link WspConfigurator} has been told. It does not change once the engine is built. */
final class Settings {
  boolean isReportOnly;
  boolean keepsCandidates;
  boolean requiresPolicy;
  boolean deniesWarnings;
  Duration timeLimit = Duration.ofSeconds(1);
}
