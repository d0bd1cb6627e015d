package wsp.flowable;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowable.bpmn.model.Activity;
import org.flowable.bpmn.model.AdhocSubProcess;
import org.flowable.bpmn.model.BoundaryEvent;
import org.flowable.bpmn.model.BpmnModel;
import org.flowable.bpmn.model.EventSubProcess;
import org.flowable.bpmn.model.ExclusiveGateway;
import org.flowable.bpmn.model.FlowNode;
import org.flowable.bpmn.model.Process;
import org.flowable.bpmn.model.UserTask;
import org.flowable.common.engine.api.FlowableIllegalArgumentException;
import wsp.Monitor;
import wsp.Schema;

/** A loaded policy, and how it lies on the engine's reading of the same model. */
final class Policy {
  private final Monitor monitor;
  private final Map<String, Integer> numbers = new HashMap<>();
  private final Map<String, Integer> counts = new HashMap<>();
  private final Set<String> processes;
  private final boolean isSequential;

  /** The user tasks that are automatic in the policy, or in a process that it leaves out. */
  private final Set<String> unguarded;

  /** Throws if the engine could not run the model as the policy of this name reads it. */
  Policy(String fileName, Schema schema, Monitor.Options options, BpmnModel model) {
    for (int task = 0; task < schema.taskCount(); task++) {
      // No id has the "#" of a count's further places.
      String[] name = schema.taskName(task).split("#");
      numbers.putIfAbsent(name[0], task);
      counts.merge(name[0], 1, Integer::sum);
    }
    processes = model.getProcesses().stream().map(Process::getId).collect(Collectors.toSet());
    isSequential = elements(model, FlowNode.class).noneMatch(Policy::mayFork);
    unguarded = userTasks(model);
    refuseAny(
        fileName + ": the engine offers only user tasks, so list these under \"process.automatic\"",
        numbers.keySet().stream().filter(task -> !unguarded.contains(task)).sorted());
    refuseAny(
        fileName + ": these have a count, so the model has to make them multi-instance",
        elements(model, UserTask.class)
            .filter(task -> hasCount(task.getId()) && !task.hasMultiInstanceLoopCharacteristics())
            .map(UserTask::getId));
    unguarded.removeAll(numbers.keySet());
    monitor = new Monitor(schema, options);
  }

  private static void refuseAny(String problem, Stream<String> tasks) {
    String listed = tasks.collect(Collectors.joining(", "));
    if (!listed.isEmpty()) {
      throw new FlowableIllegalArgumentException(problem + ": " + listed);
    }
  }

  static Set<String> userTasks(BpmnModel model) {
    return elements(model, UserTask.class)
        .map(UserTask::getId)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static <T extends FlowNode> Stream<T> elements(BpmnModel model, Class<T> type) {
    return model.getProcesses().stream().flatMap(it -> it.findFlowElementsOfType(type).stream());
  }

  private static boolean mayFork(FlowNode node) {
    return node.getOutgoingFlows().size() > 1 && !(node instanceof ExclusiveGateway)
        || node instanceof Activity activity && activity.hasMultiInstanceLoopCharacteristics()
        || node instanceof BoundaryEvent
        || node instanceof EventSubProcess
        || node instanceof AdhocSubProcess;
  }

  /** Whether a case surely has one open task at most, which spares the search for others. */
  boolean isSequential() {
    return isSequential;
  }

  boolean hasCount(String task) {
    return count(task) > 1;
  }

  int count(String task) {
    return counts.getOrDefault(task, 0);
  }

  List<String> unguarded() {
    return List.copyOf(unguarded);
  }

  /** A task that the model did not have is guarded too, and so refused. */
  boolean guards(String task) {
    return !unguarded.contains(task);
  }

  boolean hasCalls() {
    return processes.size() > 1;
  }

  /** Whether a call of the process goes on within the caller's case. */
  boolean includes(String process) {
    return hasCalls() && processes.contains(process);
  }

  int number(String task) {
    Integer number = numbers.get(task);
    if (number == null) {
      throw new IllegalStateException("the model beside the policy has no task " + task);
    }
    return number;
  }

  <T> T ask(String savedCase, Function<Inquiry, T> question) {
    return monitor.use(
        savedCase,
        (schema, solver, theCase) -> question.apply(new Inquiry(this, schema, solver, theCase)));
  }
}
