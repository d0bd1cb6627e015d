package wsp.flowable;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.flowable.common.engine.api.FlowableException;
import org.flowable.common.engine.api.FlowableIllegalArgumentException;
import org.flowable.common.engine.api.delegate.event.FlowableEngineEventType;
import org.flowable.common.engine.impl.AbstractEngineConfiguration;
import org.flowable.common.engine.impl.EngineConfigurator;
import org.flowable.engine.impl.cfg.ProcessEngineConfigurationImpl;

/**
 * Installs the monitor in one process engine: {@code configuration.addConfigurator(new
 * WspConfigurator())}. It then guards each model that is deployed with a policy of the same name.
 * Change its settings before the engine is built.
 */
public final class WspConfigurator implements EngineConfigurator {
  private final Settings settings = new Settings();
  private ProcessEngineConfigurationImpl engine;
  private Guard guard;

  /** Refuses what the monitor does not allow, and gives each of its questions one second. */
  public WspConfigurator() {}

  /** Logs what it would refuse, and leaves the candidates alone. It still keeps the history. */
  public WspConfigurator reportOnly() {
    return keepCandidates().set(() -> settings.isReportOnly = true);
  }

  /**
   * Leaves each task the candidates that the model gives it, some of whom may then be refused. That
   * saves a row for each user who can take a task, which matters where those are hundreds.
   */
  public WspConfigurator keepCandidates() {
    return set(() -> settings.keepsCandidates = true);
  }

  /** Refuses to deploy a model that has user tasks and no policy. By default that is logged. */
  public WspConfigurator requirePolicy() {
    return set(() -> settings.requiresPolicy = true);
  }

  /** Refuses to deploy a policy that has warnings. By default they are logged. */
  public WspConfigurator denyWarnings() {
    return set(() -> settings.deniesWarnings = true);
  }

  /** Sets the longest that the monitor may search for one answer. */
  public WspConfigurator timeLimit(Duration limit) {
    if (limit.isNegative()) {
      throw new FlowableIllegalArgumentException("the time limit is negative: " + limit);
    }
    return set(() -> settings.timeLimit = limit);
  }

  /** Returns what has been completed in a running process instance, as a saved case. */
  public String savedCase(String processInstanceId) {
    return onCase(processInstanceId, RunningCase::history);
  }

  /**
   * Replaces the history of a running process instance, without judging it. This adopts an instance
   * that began without the monitor, and mends one that was moved by hand.
   */
  public void setSavedCase(String processInstanceId, String savedCase) {
    Objects.requireNonNull(savedCase, "savedCase");
    onCase(processInstanceId, running -> running.replaceHistory(savedCase));
  }

  @Override
  public void beforeInit(AbstractEngineConfiguration configuration) {
    if (engine != null || !(configuration instanceof ProcessEngineConfigurationImpl processes)) {
      throw new FlowableIllegalArgumentException("a WspConfigurator serves one process engine");
    }
    if (!processes.isEnableEventDispatcher()) {
      throw new FlowableException("wsp cannot see completions: set enableEventDispatcher");
    }
    Policies policies = new Policies(settings);
    engine = processes;
    guard = new Guard(policies, settings);
    engine.setCustomPostDeployers(with(engine.getCustomPostDeployers(), policies));
    engine.setCustomPostCommandInterceptors(with(engine.getCustomPostCommandInterceptors(), guard));
  }

  @Override
  public void configure(AbstractEngineConfiguration configuration) {
    // A configuration that lists all its interceptors ignores the custom ones.
    if (!engine.getCommandInterceptors().contains(guard)) {
      throw new FlowableException("wsp cannot see commands: leave commandInterceptors unset");
    }
    engine
        .getEventDispatcher()
        .addEventListener(
            guard,
            FlowableEngineEventType.TASK_COMPLETED,
            FlowableEngineEventType.ACTIVITY_CANCELLED,
            FlowableEngineEventType.MULTI_INSTANCE_ACTIVITY_STARTED);
  }

  @Override
  public int getPriority() {
    return 0;
  }

  private WspConfigurator set(Runnable change) {
    if (engine != null) {
      throw new IllegalStateException("the engine is already built");
    }
    change.run();
    return this;
  }

  private <T> T onCase(String processInstanceId, Function<RunningCase, T> work) {
    if (engine == null) {
      throw new IllegalStateException("the engine is not built yet");
    }
    return engine
        .getCommandExecutor()
        .execute(context -> work.apply(guard.review(context).requireCase(processInstanceId)));
  }

  private static <T> List<T> with(List<T> others, T item) {
    List<T> all = others == null ? new ArrayList<>() : new ArrayList<>(others);
    all.add(item);
    return all;
  }
}
