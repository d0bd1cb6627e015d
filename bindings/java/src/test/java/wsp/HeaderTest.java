package wsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Ties to wsp.h what is not generated from it. */
class HeaderTest {
  /** A monitor keeps cases as text, gets evidence as JSON, and is stopped only by its limit. */
  private static final String UNBOUND =
      "wsp_case_log_\\w+|wsp_monitor_ask|wsp_reply_cancel"
          + "|ASK_RELEASE|FLAG_EVIDENCE|PART_(POLICY|GRANT|RULES_JUDGED)";

  private final String header;
  private final Map<String, Long> declared = new TreeMap<>();

  HeaderTest() throws IOException {
    header = Files.readString(Path.of(System.getProperty("header"))).replaceAll("//.*", "");
  }

  private List<MatchResult> matches(String pattern) {
    return Pattern.compile(pattern).matcher(header).results().toList();
  }

  private <E extends Enum<E>> void declare(String prefix, E[] constants, ToIntFunction<E> code) {
    for (E constant : constants) {
      declared.put(prefix + constant, (long) code.applyAsInt(constant));
    }
  }

  @Test
  void version() {
    assertEquals(System.getProperty("version"), Wsp.version());
  }

  @Test
  void everythingIsBound() throws IOException, ReflectiveOperationException {
    for (Field field : Wsp.class.getDeclaredFields()) {
      declared.put(field.getName(), field.getLong(null));
    }
    declare("", Verdict.values(), Codes.VERDICT::encode);
    declare("REASON_", Reason.values(), Codes.REASON::encode);
    declare("ENGINE_", Engine.values(), Codes.ENGINE::encode);
    declare("ERROR_", Status.values(), Codes.ERROR::encode);
    declare("FACT_", FactKind.values(), Codes.FACT::encode);
    declare("FINDING_", FindingKind.values(), Codes.FINDING::encode);
    declare("SEVERITY_", Severity.values(), Codes.SEVERITY::encode);
    declare("CALLBACK_", CallbackFlag.values(), Codes::bit);
    declare("PATTERN_", PatternPart.values(), Codes::bit);

    for (String name : declared.keySet()) {
      assertEquals(Abi.class.getDeclaredField(name).getLong(null), declared.get(name), name);
    }

    String sources = sources();
    for (MatchResult match : matches("#define WSP_(\\w+) |\\b(wsp_\\w+)\\(")) {
      String name = match.group(match.group(1) == null ? 2 : 1);
      boolean isUsed = Pattern.compile("Abi(\\.|::)" + name + "\\b").matcher(sources).find();
      assertNotEquals(name.matches(UNBOUND), isUsed || declared.containsKey(name), name);
    }
  }

  private static String sources() throws IOException {
    StringBuilder all = new StringBuilder();
    try (Stream<Path> files = Files.list(Path.of("src/main/java/wsp"))) {
      for (Path file : files.toList()) {
        all.append(Files.readString(file));
      }
    }
    return all.toString();
  }

  @Test
  void structs() {
    Map<String, List<String>> fields = new TreeMap<>();
    for (MatchResult struct : matches("struct wsp_(\\w+) \\{([^}]*)}")) {
      String names = struct.group(2).replace("uint32_t", "").replaceAll("\\s", "");
      fields.put(struct.group(1), List.of(names.split(";")));
    }
    assertEquals(List.of("verdict", "reason", "constraint", "user"), fields.get("answer"));
    assertEquals(List.of("kind", "task", "user"), fields.get("fact"));
    assertEquals(List.of("kind", "value"), fields.get("step"));
    assertEquals(List.of("kind", "fact", "task", "user", "constraint"), fields.get("finding"));
    assertEquals(List.of("severity", "limit", "reasons", "repairs"), fields.get("audit_finding"));
    assertEquals(List.of("constchar*start", "size_tlength"), fields.get("text"));
  }
}
