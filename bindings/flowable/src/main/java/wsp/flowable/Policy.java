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
import wsp.Monitor;
import wsp.Schema;

/** A loaded policy, and how it lies on the engine's reading of the same model. */
final class Policy {
  private final Monitor monitor;
  private final Map<String, Integer> numbers = new HashMap<>();
  private final Set<String> counted = new TreeSet<>();
  private final Set<String> processes;
  private final boolean isSequential;

  /** The user tasks that are automatic in the policy, or in a process that it leaves out. */
  private final Set<String> unguarded;

  /** The tasks of the policy that the engine offers to nobody. */
  private final Set<String> unoffered;

  /** The tasks with a count of which the engine makes one instance. */
  private final List<String> single;

  Policy(Schema schema, Monitor.Options options, BpmnModel model) {
    for (int task = 0; task < schema.taskCount(); task++) {
      // No id has the "#" of a count's further places.
      String[] name = schema.taskName(task).split("#");
      numbers.putIfAbsent(name[0], task);
      if (name.length > 1) {
        counted.add(name[0]);
      }
    }
    single =
        elements(model, UserTask.class)
            .filter(task -> hasCount(task.getId()) && !task.hasMultiInstanceLoopCharacteristics())
            .map(UserTask::getId)
            .toList();
    processes = model.getProcesses().stream().map(Process::getId).collect(Collectors.toSet());
    isSequential = elements(model, FlowNode.class).noneMatch(Policy::mayFork);
    unguarded = userTasks(model);
    unoffered = new TreeSet<>(numbers.keySet());
    unoffered.removeAll(unguarded);
    unguarded.removeAll(numbers.keySet());
    monitor = new Monitor(schema, options);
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
    return counted.contains(task);
  }

  List<String> single() {
    return single;
  }

  List<String> unguarded() {
    return List.copyOf(unguarded);
  }

  List<String> unoffered() {
    return List.copyOf(unoffered);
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
