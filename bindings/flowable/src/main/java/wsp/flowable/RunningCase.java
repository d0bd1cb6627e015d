package wsp.flowable;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.flowable.common.engine.impl.interceptor.CommandContext;
import org.flowable.common.engine.impl.persistence.cache.EntityCache;
import org.flowable.engine.impl.cfg.ProcessEngineConfigurationImpl;
import org.flowable.engine.impl.persistence.entity.ExecutionEntity;
import org.flowable.engine.impl.util.CommandContextUtil;
import org.flowable.task.api.DelegationState;
import org.flowable.task.service.impl.persistence.entity.TaskEntity;
import org.flowable.task.service.impl.persistence.entity.TaskEntityImpl;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import wsp.Case;
import wsp.WspException;

/**
 * A process instance with those that it calls, as one transaction sees it.
 *
 * <p>Only completions are stored. The claims are the assignees of the open tasks, so whatever ends
 * a task or takes its assignee away frees the claim.
 */
final class RunningCase {
  private static final Logger LOG = LoggerFactory.getLogger(WspConfigurator.class);

  private final CommandContext context;
  private final Policies policies;
  private final Settings settings;
  private final ExecutionEntity root;
  private final CaseRow row;

  /** Those that were read before the row, so that its revision does not vouch for them. */
  private final List<TaskEntityImpl> earlyTasks;

  private final Set<TaskEntity> changedTasks = new HashSet<>();

  /** Null if it is not known. */
  private String history;

  private boolean hasCompletion;
  private boolean isRenewed;
  private boolean areAllCandidatesStale;

  RunningCase(CommandContext context, Policies policies, Settings settings, ExecutionEntity root) {
    this.context = context;
    this.policies = policies;
    this.settings = settings;
    this.root = root;
    earlyTasks = context.getSession(EntityCache.class).findInCache(TaskEntityImpl.class);
    row = new CaseRow(context, root.getId(), root.isInserted());
    history = root.isInserted() ? Case.EMPTY : row.text();
  }

  boolean guards(TaskEntity task) {
    // A subtask that was made by hand has no key.
    String key = task.getTaskDefinitionKey();
    return key != null && policies.of(root).guards(key);
  }

  String history() {
    if (history == null) {
      throw new IllegalStateException(
          "the history of " + this + " is not known: give it to WspConfigurator.setSavedCase");
    }
    return history;
  }

  String replaceHistory(String savedCase) {
    history = policies.of(root).ask(savedCase, Inquiry::history);
    renew();
    return history;
  }

  /** The history or the policy has been replaced. */
  void renew() {
    isRenewed = true;
    areAllCandidatesStale = true;
  }

  /** A task's own assignee has no bearing on its candidates. */
  void noteChange(TaskEntity task, boolean isMoreThanAssignee) {
    changedTasks.add(task);
    areAllCandidatesStale |= isMoreThanAssignee;
  }

  /** Throws unless the user may take the task. */
  void check(TaskEntity task, String user) {
    List<Claim> others = claimsBeside(task, openTasks());
    policies.of(root).ask(history(), it -> it.check(claim(task, user), others));
  }

  /** Records a completion, and throws unless it is allowed. */
  void complete(TaskEntity task, String user) {
    hasCompletion = true;
    Claim request = claim(task, user);
    List<Claim> others = claimsBeside(task, openTasks());
    try {
      history = policies.of(root).ask(history(), it -> it.check(request, others).record(request));
    } catch (RuntimeException refusal) {
      if (settings.isReportOnly && history != null) {
        history = recordAnyway(request);
      }
      throw refusal;
    }
  }

  /** Takes back the last turns of a task, if they fell short of its count. */
  void restart(String task, int turns) {
    if (history != null && turns < policies.of(root).count(task)) {
      history = policies.of(root).ask(history, it -> it.retract(task, turns));
    }
  }

  /** A history with a gap could forget whom a rule bars, so it counts as unknown. */
  private String recordAnyway(Claim done) {
    try {
      return policies.of(root).ask(history, it -> it.record(done));
    } catch (WspException | IllegalStateException | RefusedException misfit) {
      return null;
    }
  }

  void save(Candidates links) {
    if (root.isDeleted()) {
      // The engine may make fewer instances of a task than its count.
      if (hasCompletion && history != null && root.getDeleteReason() == null) {
        policies.of(root).ask(history, Inquiry::checkEnd);
      }
      return;
    }
    boolean mayRace =
        !settings.isReportOnly && !changedTasks.isEmpty() && !policies.of(root).isSequential();
    if (mayRace || !Objects.equals(history, row.text())) {
      row.write(history);
    }
    boolean setsCandidates = !settings.keepsCandidates && (isRenewed || !changedTasks.isEmpty());
    List<TaskEntity> open = mayRace || setsCandidates ? openTasks() : List.of();
    for (TaskEntity task : open) {
      if (mayRace && earlyTasks.contains(task)) {
        task.forceUpdate();
      }
      if (setsCandidates && (areAllCandidatesStale || !changedTasks.equals(Set.of(task)))) {
        links.set(task, candidates(task, open));
      }
    }
  }

  /** A list that cannot be made is no reason to undo what led to the task. */
  private List<String> candidates(TaskEntity task, List<TaskEntity> open) {
    try {
      Claim anybody = claim(task, null);
      return policies
          .of(root)
          .ask(history(), it -> it.candidates(anybody, claimsBeside(task, open)));
    } catch (WspException | IllegalStateException failure) {
      LOG.warn("task {} of {} gets no candidates: {}", task.getId(), this, failure.getMessage());
      return List.of();
    }
  }

  private List<TaskEntity> openTasks() {
    if (policies.of(root).isSequential() && !isRenewed) {
      // There is at most one, and it is the one that this transaction is about.
      return changedTasks.stream().filter(task -> !task.isDeleted()).toList();
    }
    ProcessEngineConfigurationImpl engine =
        CommandContextUtil.getProcessEngineConfiguration(context);
    List<ExecutionEntity> instances = List.of(root);
    if (policies.of(root).hasCalls()) {
      instances =
          engine
              .getExecutionDataManager()
              .findExecutionsByRootProcessInstanceId(root.getRootProcessInstanceId())
              .stream()
              .filter(it -> it.isProcessInstanceType() && policies.outermost(it) == root)
              .toList();
    }
    List<TaskEntity> tasks = new ArrayList<>();
    for (ExecutionEntity instance : instances) {
      tasks.addAll(
          engine
              .getTaskServiceConfiguration()
              .getTaskService()
              .findTasksByProcessInstanceId(instance.getId()));
    }
    tasks.removeIf(task -> task.isDeleted() || !guards(task));
    return tasks;
  }

  private List<Claim> claimsBeside(TaskEntity task, List<TaskEntity> open) {
    return open.stream()
        .filter(other -> holder(other) != null && !other.getId().equals(task.getId()))
        .map(other -> claim(other, holder(other)))
        .toList();
  }

  /** A task that is delegated has to go back to its owner. */
  private static String holder(TaskEntity task) {
    boolean isLent = task.getDelegationState() == DelegationState.PENDING;
    return isLent && task.getOwner() != null ? task.getOwner() : task.getAssignee();
  }

  private Claim claim(TaskEntity task, String user) {
    String key = task.getTaskDefinitionKey();
    Object done = policies.of(root).hasCount(key) ? task.getVariable(Claim.DONE) : 0;
    return new Claim(key, user, done instanceof Number number ? number.intValue() : 0);
  }

  @Override
  public String toString() {
    return "process instance " + root.getId();
  }
}
