package wsp.flowable;

/** Small models and policies. */
final class Models {
  /** Two reviews side by side, between a request and a payment. */
  static final String REVIEWS =
      file(
          process(
              "p",
              clerks("ask", "left", "right", "pay") + gateways("parallel", "fork", "join"),
              "start ask fork left join pay end",
              "fork right join"));

  private Models() {}

  static String file(String... processes) {
    return "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'"
        + " xmlns:flowable='http://flowable.org/bpmn' targetNamespace='test'>"
        + "<message id='late' name='late'/>\n"
        + String.join("\n", processes)
        + "</definitions>";
  }

  /** Each path lists elements that follow each other. There is a "start" and an "end". */
  static String process(String id, String elements, String... paths) {
    StringBuilder flows = new StringBuilder();
    for (String path : paths) {
      String[] stops = path.replaceAll("\\b(start|end)\\b", id + "_$1").split(" ");
      for (int at = 1; at < stops.length; at++) {
        flows.append(
            "<sequenceFlow id='%1$s_%2$s' sourceRef='%1$s' targetRef='%2$s'/>\n"
                .formatted(stops[at - 1], stops[at]));
      }
    }
    return "<process id='%1$s'><startEvent id='%1$s_start'/><endEvent id='%1$s_end'/>".formatted(id)
        + elements
        + flows
        + "</process>";
  }

  static String clerks(String... ids) {
    return each("<userTask id='%s' flowable:candidateGroups='clerks'/>\n", ids);
  }

  static String approvals(String cardinality, boolean isSequential) {
    return "<userTask id='approve' flowable:candidateGroups='clerks'>"
        + "<multiInstanceLoopCharacteristics isSequential='%s'>".formatted(isSequential)
        + "<loopCardinality>%s</loopCardinality>".formatted(cardinality)
        + "</multiInstanceLoopCharacteristics></userTask>";
  }

  static String gateways(String kind, String... ids) {
    return each("<" + kind + "Gateway id='%s'/>\n", ids);
  }

  static String boundary(String id, String task, boolean interrupts) {
    return "<boundaryEvent id='%s' attachedToRef='%s' cancelActivity='%s'>"
            .formatted(id, task, interrupts)
        + "<messageEventDefinition messageRef='late'/></boundaryEvent>\n";
  }

  /** Ann, Bob and Cat are clerks. Each rule is a kind of constraint and its tasks. */
  static String policy(String tasks, String... rules) {
    StringBuilder text =
        new StringBuilder(
            """
            version = 2
            roles = ['clerks']
            [users]
            ann.roles = ['clerks']
            bob.roles = ['clerks']
            cat.roles = ['clerks']
            dan = {}
            [tasks]
            """);
    text.append(tasks);
    for (String rule : rules) {
      String[] parts = rule.split(" ", 2);
      text.append(
          "\n[[constraints]]\nkind = '%s'\ntasks = ['%s']"
              .formatted(parts[0], parts[1].replace(" ", "', '")));
    }
    return text.toString();
  }

  private static String each(String template, String... ids) {
    StringBuilder text = new StringBuilder();
    for (String id : ids) {
      text.append(template.formatted(id));
    }
    return text.toString();
  }
}
