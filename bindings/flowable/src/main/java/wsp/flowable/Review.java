package wsp.flowable;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.ibatis.exceptions.PersistenceException;
import org.flowable.common.engine.api.FlowableIllegalArgumentException;
import org.flowable.common.engine.api.FlowableObjectNotFoundException;
import org.flowable.common.engine.impl.identity.Authentication;
import org.flowable.common.engine.impl.interceptor.CommandContext;
import org.flowable.common.engine.impl.interceptor.CommandContextCloseListener;
import org.flowable.common.engine.impl.persistence.cache.EntityCache;
import org.flowable.engine.delegate.event.FlowableActivityEvent;
import org.flowable.engine.impl.persistence.entity.ExecutionEntity;
import org.flowable.engine.impl.persistence.entity.ExecutionEntityImpl;
import org.flowable.engine.impl.util.CommandContextUtil;
import org.flowable.task.service.impl.persistence.entity.TaskEntity;
import org.flowable.task.service.impl.persistence.entity.TaskEntityImpl;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks what one transaction does to guarded tasks.
 *
 * <p>A completion is checked as it happens, before the process moves on. An assignee can change in
 * many ways, of which some raise no event, so all tasks are looked at just before they are written.
 */
final class Review implements CommandContextCloseListener {
  private static final Logger LOG = LoggerFactory.getLogger(WspConfigurator.class);

  private static final String DEFINITION = "processDefinitionId";

  private final CommandContext context;
  private final Policies policies;
  private final Settings settings;

  /** By the id of the outermost instance. */
  private final Map<String, RunningCase> cases = new HashMap<>();

  /** By task id, the user whom a call to complete it named, or null. */
  private final Map<String, String> completers = new HashMap<>();

  /** By process instance and activity, how many instances were complete when it was interrupted. */
  private final Map<List<String>, Integer> interrupted = new HashMap<>();

  private final Candidates candidates;

  private boolean hasDetachedTasks;

  /** It dooms the transaction even if a caller catches it, since half a completion is done. */
  private RefusedException refusal;

  Review(CommandContext context, Policies policies, Settings settings) {
    this.context = context;
    this.policies = policies;
    this.settings = settings;
    candidates = new Candidates(context);
  }

  void expectCompletion(String taskId, String user) {
    completers.put(taskId, user);
  }

  /** A task that the caller kept and saves again may not remember what the database has. */
  void expectDetachedTasks() {
    hasDetachedTasks = true;
  }

  void completing(TaskEntity task) {
    String named = completers.remove(task.getId());
    String caller = named != null ? named : Authentication.getAuthenticatedUserId();
    String user = caller != null ? caller : task.getAssignee();
    enforce(
        "the completion",
        task,
        () -> {
          RunningCase running = caseOf(task);
          if (running != null) {
            running.complete(task, user);
          }
        });
  }

  /** One instance has to tell: when the whole activity is cancelled, its variables are gone. */
  void interrupting(FlowableActivityEvent it) {
    ExecutionEntity execution = instance(it.getExecutionId());
    ExecutionEntity whole = execution == null ? null : execution.getParent();
    if (whole != null
        && whole.isMultiInstanceRoot()
        && whole.getVariableLocal(Claim.DONE) instanceof Number done) {
      interrupted.put(List.of(it.getProcessInstanceId(), it.getActivityId()), done.intValue());
    }
  }

  /** With no task between, the history would not show that a count has begun anew. */
  void starting(FlowableActivityEvent it) {
    Integer turns = interrupted.remove(List.of(it.getProcessInstanceId(), it.getActivityId()));
    RunningCase running = turns == null ? null : caseOf(instance(it.getProcessInstanceId()));
    if (running != null) {
      enforce("the restart", running, () -> running.restart(it.getActivityId(), turns));
    }
  }

  /** To put the link back in silence would let the caller think that the user is barred. */
  void removingCandidate(String taskId) {
    TaskEntity task = CommandContextUtil.getTaskService(context).getTask(taskId);
    if (!settings.keepsCandidates && task != null && caseOf(task) != null) {
      throw new FlowableIllegalArgumentException(
          "the policy sets the candidates: exclude the user with WspConfigurator.setSavedCase");
    }
  }

  RunningCase requireCase(String processInstanceId) {
    ExecutionEntity instance = instance(Objects.requireNonNull(processInstanceId));
    if (instance == null || !instance.isProcessInstanceType()) {
      throw new FlowableObjectNotFoundException("no process instance " + processInstanceId);
    }
    RunningCase running = caseOf(instance);
    if (running == null) {
      throw new FlowableIllegalArgumentException(instance + " has no policy");
    }
    return running;
  }

  @Override
  public void closing(CommandContext closing) {
    if (refusal != null) {
      throw refusal;
    }
    EntityCache cache = context.getSession(EntityCache.class);
    for (ExecutionEntity instance : cache.findInCache(ExecutionEntityImpl.class)) {
      if (instance.isProcessInstanceType()) {
        enforce("the change", instance, () -> look(instance));
      }
    }
    for (TaskEntity task : cache.findInCache(TaskEntityImpl.class)) {
      enforce("the assignment", task, () -> look(task));
    }
    for (RunningCase running : cases.values()) {
      enforce("the change", running, () -> running.save(candidates));
    }
  }

  private void look(ExecutionEntity instance) {
    if (instance.isDeleted()) {
      // Its policy may be gone as well.
      CaseRow.delete(context, instance.getId());
      return;
    }
    Object definition = ((Map<?, ?>) instance.getOriginalPersistentState()).get(DEFINITION);
    if (instance.getProcessDefinitionId().equals(definition)) {
      return;
    }
    RunningCase running = caseOf(instance);
    if (instance.isInserted()) {
      // Its case is now among those to be saved, which makes its row.
      return;
    }
    if (running != null) {
      running.renew();
    } else if (new CaseRow(context, instance.getId(), false).text() != null) {
      throw new IllegalStateException(
          "process instance " + instance.getId() + " would move to a model without a policy");
    }
  }

  private void look(TaskEntity task) {
    // That of a new task is empty.
    Map<?, ?> before = (Map<?, ?>) task.getOriginalPersistentState();
    Map<?, ?> after = (Map<?, ?>) task.getPersistentState();
    Predicate<String> isNew = key -> !Objects.equals(before.get(key), after.get(key));
    boolean isReassigned = isNew.test("assignee") || hasDetachedTasks && task.isUpdated();
    boolean hasOtherChange =
        task.isDeleted() || isNew.test("identityLinkCount") || isNew.test(DEFINITION);
    RunningCase running = isReassigned || hasOtherChange ? caseOf(task) : null;
    if (running != null) {
      running.noteChange(task, hasOtherChange);
      if (isReassigned && !task.isDeleted() && task.getAssignee() != null) {
        running.check(task, task.getAssignee());
      }
    }
  }

  /** Returns null if the task is not guarded. */
  private RunningCase caseOf(TaskEntity task) {
    String id = task.getProcessInstanceId();
    ExecutionEntity instance = id == null ? null : instance(id);
    RunningCase running = instance == null ? null : caseOf(instance);
    return running != null && running.guards(task) ? running : null;
  }

  /** Returns null if the case has ended, or has no policy. */
  private RunningCase caseOf(ExecutionEntity instance) {
    ExecutionEntity root = policies.outermost(instance);
    Policy policy = root.isDeleted() ? null : policies.of(root);
    return policy == null
        ? null
        : cases.computeIfAbsent(
            root.getId(), id -> new RunningCase(context, policies, settings, root));
  }

  private ExecutionEntity instance(String id) {
    return CommandContextUtil.getExecutionEntityManager(context).findById(id);
  }

  /** Any failure of the check is a refusal. */
  private void enforce(String action, Object subject, Runnable check) {
    try {
      check.run();
    } catch (PersistenceException databaseFailure) {
      // The transaction is lost in either mode, and the engine may know how to retry it.
      throw databaseFailure;
    } catch (RuntimeException failure) {
      RefusedException refused =
          failure instanceof RefusedException it ? it : new RefusedException(failure);
      if (!settings.isReportOnly) {
        refusal = refused;
        throw refusal;
      }
      LOG.warn("wsp would refuse {} of {}: {}", action, describe(subject), refused.getMessage());
    }
  }

  private static Object describe(Object subject) {
    return subject instanceof TaskEntity task
        ? "task " + task.getId() + " in process instance " + task.getProcessInstanceId()
        : subject;
  }

  @Override
  public void afterSessionsFlush(CommandContext flushed) {
    candidates.flush();
  }

  @Override
  public void closed(CommandContext closed) {}

  @Override
  public void closeFailure(CommandContext failed) {}

  /** After other listeners, whose changes it has to see, and just before the commit at 10,000. */
  @Override
  public Integer order() {
    return 9_999;
  }

  @Override
  public boolean multipleAllowed() {
    return true;
  }
}
