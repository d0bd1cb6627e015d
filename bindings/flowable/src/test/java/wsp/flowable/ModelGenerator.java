package wsp.flowable;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;

/**
 * Makes a BPMN model from a seed, out of constructs that lie within each other. Its process is
 * {@code main}, and it asks the bean {@code oracle} for conditions and numbers of instances.
 *
 * <p>What can run several times at once begins with a user task. That task's id is the name of the
 * message that starts it, if one does. The rest is a sub-process, with that id and {@link #REST}.
 */
final class ModelGenerator {
  static final String REST = "_rest";

  enum Construct {
    SEQUENCE,
    EXCLUSIVE,
    PARALLEL,
    INCLUSIVE,
    EVENT_BASED,
    CONDITIONAL_FLOWS,
    LOOP,
    JUMPS,
    CROSS_LINKS,
    SEVERAL_ENDS,
    TWO_TOKENS,
    TERMINATE,
    ERROR,
    SUB_PROCESS,
    CALL,
    INTERRUPTING_BOUNDARY,
    NON_INTERRUPTING_BOUNDARY,
    INTERRUPTING_EVENT_SUB_PROCESS,
    NON_INTERRUPTING_EVENT_SUB_PROCESS,
    LITERAL_INSTANCES,
    EXPRESSION_INSTANCES,
    SUB_PROCESS_INSTANCES
  }

  /** A model, with the tasks of which it allows any number of instances at once. */
  record Model(String xml, Set<Construct> constructs, Set<String> unbounded) {}

  /** An element. Its attributes and its content can grow until it is printed. */
  private record Node(String tag, String id, StringBuilder attributes, List<Object> content) {
    Node with(String key, Object value) {
      attributes.append(" %s='%s'".formatted(key, value));
      return this;
    }

    Node containing(String xml) {
      content.add(xml);
      return this;
    }

    @Override
    public String toString() {
      String inner = content.stream().map(it -> it.toString().indent(2)).collect(joining());
      String rest = inner.isEmpty() ? "/>" : ">\n" + inner + "</" + tag + ">";
      return "<%s id='%s'%s%s".formatted(tag, id, attributes, rest);
    }
  }

  /**
   * Takes one token at its entry, and passes at most one on from its exit. It always waits on the
   * way, as wsp lets an event that does not interrupt come even to a scope that takes no time.
   */
  private record Block(Node entry, Node exit) {
    Block(Node only) {
      this(only, only);
    }
  }

  private final SplittableRandom random;
  private final Set<Construct> constructs = EnumSet.noneOf(Construct.class);
  private final Set<String> unbounded = new HashSet<>();
  private final Node definitions =
      new Node("definitions", "model", new StringBuilder(), new ArrayList<>());
  private int ids;

  private ModelGenerator(long seed) {
    random = new SplittableRandom(seed);
  }

  static Model generate(long seed) {
    Construct[] all = Construct.values();
    return new ModelGenerator(seed).model(all[Math.floorMod(seed, all.length)]);
  }

  private Model model(Construct outermost) {
    definitions.with("xmlns", "http://www.omg.org/spec/BPMN/20100524/MODEL");
    definitions.with("targetNamespace", "wsp");
    Scope main = new Scope(add(definitions, "process", "main"), null, false);
    main.enclose(main.block(outermost, random.nextInt(2, 4)));
    return new Model(definitions.toString(), constructs, unbounded);
  }

  private static Node add(Node parent, String tag, String id) {
    Node node = new Node(tag, id, new StringBuilder(), new ArrayList<>());
    parent.content.add(node);
    return node;
  }

  private boolean coin() {
    return random.nextBoolean();
  }

  /** Adds blocks to a process or a sub-process. A block's size is its number of constructs. */
  private final class Scope {
    private final Node container;
    private final String caughtError;
    private final boolean isInLoop;

    Scope(Node container, String caughtError, boolean isInLoop) {
      this.container = container;
      this.caughtError = caughtError;
      this.isInLoop = isInLoop;
    }

    Block block(int size) {
      if (size == 0) {
        return new Block(task());
      }
      Construct construct = Construct.values()[random.nextInt(Construct.values().length)];
      return fits(construct) ? block(construct, size) : block(size);
    }

    Block block(Construct construct, int size) {
      constructs.add(construct);
      int left = random.nextInt(size);
      int right = size - 1 - left;
      return switch (construct) {
        case SEQUENCE -> sequence(block(left), block(right));
        case EXCLUSIVE -> choice(node("exclusiveGateway"), merge(), block(left), block(right));
        case PARALLEL -> parallel(concurrent(left), concurrent(right));
        case INCLUSIVE -> inclusive(node("inclusiveGateway"), left, right);
        case EVENT_BASED -> eventBased(left, right);
        case CONDITIONAL_FLOWS -> inclusive(activity(left), 0, right);
        case LOOP -> looping().loop(left, right);
        case JUMPS -> looping().jumps(left, right);
        case CROSS_LINKS -> crossLinks(left, right);
        case SEVERAL_ENDS -> severalEnds(left, right);
        case TWO_TOKENS -> twoTokens(left, right);
        case TERMINATE -> sequence(parallel(mayThrow(), concurrent(left)), block(right));
        case ERROR -> error(left, right);
        case SUB_PROCESS -> sequence(new Block(subProcess(left)), block(right));
        case CALL -> calls(left, right);
        case INTERRUPTING_BOUNDARY -> interrupted(activity(left), trigger(), right);
        case NON_INTERRUPTING_BOUNDARY -> accompanied(activity(left), right);
        case INTERRUPTING_EVENT_SUB_PROCESS -> eventSubProcess(true, left, right);
        case NON_INTERRUPTING_EVENT_SUB_PROCESS -> eventSubProcess(false, left, right);
        case LITERAL_INSTANCES -> sequence(block(left), new Block(counted(task())), block(right));
        case EXPRESSION_INSTANCES -> sequence(block(left), repeatedTask(), block(right));
        case SUB_PROCESS_INSTANCES -> subProcessInstances(left, right);
      };
    }

    private boolean fits(Construct construct) {
      // A loop would pile up the tokens that these send off.
      return !isInLoop || construct != Construct.SEVERAL_ENDS && construct != Construct.TWO_TOKENS;
    }

    private Block inclusive(Node split, int left, int right) {
      return choice(split, node("inclusiveGateway"), concurrent(left), concurrent(right));
    }

    private Block choice(Node split, Node join, Block one, Block other) {
      option(split, leadingTo(one, join));
      option(split, leadingTo(other, join));
      boolean hasBypass = coin();
      Node third = hasBypass ? join : leadingTo(block(0), join);
      // A default never stands beside a plain flow: Flowable, unlike the standard, would ignore it.
      if (split.tag.equals("exclusiveGateway") || coin()) {
        split.with("default", flow(split, third).id);
      } else if (coin()) {
        flow(split, third);
      } else {
        option(split, third);
      }
      return hasBypass ? sequence(block(0), new Block(split, join)) : new Block(split, join);
    }

    /** A block that runs beside others. */
    private Block concurrent(int size) {
      // In a loop, Flowable's inclusive gateways wait for all tokens of their scope, and deadlock.
      return isInLoop && size > 0 ? new Block(subProcess(size)) : block(size);
    }

    private Block parallel(Block one, Block other) {
      Block split = new Block(coin() ? node("parallelGateway") : task());
      Block join = new Block(node(coin() ? "parallelGateway" : "inclusiveGateway"));
      sequence(split, one, join);
      return sequence(split, other, join);
    }

    private Block eventBased(int left, int right) {
      Block split = new Block(node("eventBasedGateway"));
      Block join = new Block(merge());
      if (coin()) {
        sequence(split, catchEvent(), join);
      }
      sequence(split, catchEvent(), block(left), join);
      return sequence(split, catchEvent(), block(right), join);
    }

    private Block loop(int left, int right) {
      Block body = sequence(new Block(merge()), block(left), new Block(node("exclusiveGateway")));
      option(body.exit, leadingTo(block(right), body.entry));
      return new Block(body.entry, otherwise(body.exit));
    }

    /** Steps in a row, after each of which the case may jump to any of them. */
    private Block jumps(int left, int right) {
      List<Node> steps = List.of(merge(), merge(), merge(), merge());
      int[] sizes = {left, right, 0};
      for (int step = 0; step < sizes.length; step++) {
        Node split = node("exclusiveGateway");
        flow(steps.get(step), leadingTo(block(sizes[step]), split));
        option(split, steps.get(random.nextInt(steps.size())));
        split.with("default", flow(split, steps.get(step + 1)).id);
      }
      return new Block(steps.get(0), steps.get(sizes.length));
    }

    /** Two branches, one of which also leads into the middle of the other. */
    private Block crossLinks(int left, int right) {
      String tag = isInLoop || coin() ? "parallelGateway" : "inclusiveGateway";
      BiConsumer<Node, Node> branch = tag.equals("parallelGateway") ? this::flow : this::option;
      Node split = node(tag);
      Node innerSplit = node(tag);
      Node innerJoin = node(tag);
      Node join = node(tag);
      branch.accept(split, leadingTo(concurrent(left), innerSplit));
      branch.accept(split, leadingTo(concurrent(right), innerJoin));
      branch.accept(innerSplit, coin() ? innerJoin : leadingTo(block(0), innerJoin));
      branch.accept(innerSplit, coin() ? join : leadingTo(block(0), join));
      flow(innerJoin, leadingTo(block(0), join));
      return new Block(split, join);
    }

    private Block severalEnds(int left, int right) {
      Node split = node(coin() ? "parallelGateway" : "exclusiveGateway");
      Node side = leadingTo(block(left), node("endEvent"));
      if (split.tag.equals("parallelGateway")) {
        flow(split, side);
        return sequence(new Block(split), block(right));
      }
      option(split, side);
      return sequence(new Block(split, otherwise(split)), block(right));
    }

    /** Parallel branches that merge without a join. */
    private Block twoTokens(int left, int right) {
      // They go no further: Flowable's joins count tokens, and not the flows that have one.
      Block twice = sequence(new Block(task()), end());
      Block split = new Block(node("parallelGateway"));
      sequence(split, block(left), twice);
      sequence(split, twice);
      return sequence(split, block(right));
    }

    /** A task after which the case may come to a terminate end, or to an error end. */
    private Block mayThrow() {
      return mayEndWith(
          caughtError != null && coin() ? caughtError : "<terminateEventDefinition/>");
    }

    private Block mayEndWith(String definition) {
      // The task keeps two such ends from racing, which Flowable settles in one fixed order.
      Block decision = sequence(new Block(task()), new Block(node("exclusiveGateway")));
      option(decision.exit, node("endEvent").containing(definition));
      return new Block(decision.entry, otherwise(decision.exit));
    }

    /** A scope in which one of two parallel branches may throw an error. */
    private Block error(int left, int right) {
      String code = "error" + ++ids;
      add(definitions, "error", code).with("errorCode", code);
      String definition = "<errorEventDefinition errorRef='%s'/>".formatted(code);
      Node host = node(coin() ? "subProcess" : "callActivity");
      Scope inner = new Scope(contentOf(host), definition, false);
      inner.enclose(inner.parallel(inner.mayEndWith(definition), inner.block(left)));
      // An event sub-process never catches it: Flowable would leave the other branch running.
      return interrupted(host, definition, right);
    }

    /** A call, and perhaps a second of the same process. */
    private Block calls(int left, int right) {
      Node call = node("callActivity");
      Scope called = within(contentOf(call));
      called.enclose(called.block(left));
      Block once = sequence(new Block(call), block(right));
      if (coin()) {
        return once;
      }
      Node again = node("callActivity").with("calledElement", called.container.id);
      return sequence(once, new Block(again));
    }

    private Block interrupted(Node host, String definition, int size) {
      Node join = merge();
      // Flowable's inclusive join would not wait for a host that reaches it by the event alone.
      flow(host, join);
      Node boundary = node("boundaryEvent").with("attachedToRef", host.id).containing(definition);
      sequence(new Block(boundary), block(size), coin() ? new Block(join) : end());
      return new Block(host, join);
    }

    /** An activity with a boundary event that does not interrupt. */
    private Block accompanied(Node host, int size) {
      Node boundary =
          node("boundaryEvent").with("attachedToRef", host.id).with("cancelActivity", false);
      // In a loop, wsp lets a timer come any number of times in each round.
      if (!isInLoop && coin()) {
        sequence(new Block(boundary.containing(timer())), block(size), end());
      } else {
        onEachMessage(boundary, size);
      }
      return new Block(host);
    }

    /**
     * Gives it a plain scope of its own. Flowable never starts one that lies directly in another,
     * never ends its scope if that has a boundary event, and may stop listening at a first end.
     */
    private Block eventSubProcess(boolean isInterrupting, int left, int right) {
      Node host = node(coin() ? "subProcess" : "callActivity");
      Scope inner = within(contentOf(host));
      inner.enclose(new Block(inner.activity(left)));
      Scope handler = within(inner.node("subProcess").with("triggeredByEvent", true));
      Node start = handler.node("startEvent").with("isInterrupting", isInterrupting);
      if (isInterrupting) {
        handler.sequence(
            new Block(start.containing(trigger())), handler.block(right), handler.end());
      } else {
        handler.onEachMessage(start, right);
      }
      return new Block(host);
    }

    private void onEachMessage(Node event, int size) {
      Node first = instance(event, size);
      unbounded.add(first.id);
      event.containing(named("message", first.id));
    }

    private Block subProcessInstances(int left, int right) {
      Node host = node(coin() ? "subProcess" : "callActivity");
      Scope inner = within(contentOf(host));
      Node first = inner.instance(inner.node("startEvent"), left);
      return sequence(new Block(coin() ? counted(host) : repeated(host, first)), block(right));
    }

    /** Adds a branch that can run several times at once, and returns its first task. */
    private Node instance(Node start, int size) {
      Node first = task();
      Block branch = sequence(new Block(start), new Block(first));
      if (size > 0 || coin()) {
        // Flowable ends an event sub-process that does not interrupt as soon as one token ends.
        Scope rest = within(add(container, "subProcess", first.id + REST));
        rest.enclose(rest.block(size));
        branch = sequence(branch, new Block(rest.container));
      }
      sequence(branch, end());
      return first;
    }

    /** With no instances it takes no time, so something has to follow it. */
    private Block repeatedTask() {
      Node task = task();
      repeated(task, task);
      return coin()
          ? new Block(task)
          : coin() ? accompanied(task, 0) : interrupted(task, trigger(), 0);
    }

    private Node repeated(Node activity, Node firstTask) {
      unbounded.add(firstTask.id);
      return withInstances(activity, "${oracle.instances()}");
    }

    private Node counted(Node activity) {
      return withInstances(activity, "2");
    }

    private Node withInstances(Node activity, String cardinality) {
      String loop =
          """
          <multiInstanceLoopCharacteristics isSequential='%s'>
            <loopCardinality>%s</loopCardinality>
          </multiInstanceLoopCharacteristics>
          """;
      // The schema wants it before a sub-process's content.
      activity.content.add(0, loop.formatted(coin(), cardinality));
      return activity;
    }

    private Node activity(int size) {
      if (size > 0) {
        return subProcess(size);
      }
      return coin() ? task() : counted(task());
    }

    private Node subProcess(int size) {
      Scope inner = within(node("subProcess"));
      inner.enclose(inner.block(size));
      return inner.container;
    }

    private Node contentOf(Node activity) {
      if (activity.tag.equals("subProcess")) {
        return activity;
      }
      Node process = add(definitions, "process", "process" + ++ids);
      activity.with("calledElement", process.id);
      return process;
    }

    private Scope within(Node content) {
      return new Scope(content, caughtError, false);
    }

    private Scope looping() {
      return new Scope(container, caughtError, true);
    }

    void enclose(Block block) {
      sequence(new Block(node("startEvent")), block, end());
    }

    private Block sequence(Block... blocks) {
      for (int next = 1; next < blocks.length; next++) {
        flow(blocks[next - 1].exit, blocks[next].entry);
      }
      return new Block(blocks[0].entry, blocks[blocks.length - 1].exit);
    }

    private Node leadingTo(Block block, Node target) {
      return sequence(block, new Block(target)).entry;
    }

    /** Gives a split a default flow, and returns its target. */
    private Node otherwise(Node split) {
      Node onward = node("exclusiveGateway");
      split.with("default", flow(split, onward).id);
      return onward;
    }

    private void option(Node source, Node target) {
      flow(source, target)
          .containing("<conditionExpression>${oracle.condition()}</conditionExpression>");
    }

    private Node flow(Node source, Node target) {
      return node("sequenceFlow").with("sourceRef", source.id).with("targetRef", target.id);
    }

    private Block catchEvent() {
      return new Block(node("intermediateCatchEvent").containing(trigger()));
    }

    private String trigger() {
      return coin()
          ? named("message", "m" + ++ids)
          : coin() ? named("signal", "s" + ++ids) : timer();
    }

    private String named(String kind, String name) {
      Node event = add(definitions, kind, kind + ++ids).with("name", name);
      return "<%1$sEventDefinition %1$sRef='%2$s'/>".formatted(kind, event.id);
    }

    private String timer() {
      return "<timerEventDefinition><timeDuration>P1D</timeDuration></timerEventDefinition>";
    }

    /** A node that runs for each token that comes to it. */
    private Node merge() {
      return coin() ? node("exclusiveGateway") : task();
    }

    private Block end() {
      return new Block(node("endEvent"));
    }

    private Node task() {
      return node("userTask");
    }

    private Node node(String tag) {
      return add(container, tag, tag.substring(0, 1) + ++ids);
    }
  }
}
