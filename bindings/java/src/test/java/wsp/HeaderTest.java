package wsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Nothing else ties the declarations to wsp.h. */
class HeaderTest {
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
  void constants() throws IllegalAccessException {
    for (Class<?> holder : List.of(Abi.class, Wsp.class)) {
      for (Field field : holder.getDeclaredFields()) {
        declared.put(field.getName(), field.getLong(null));
      }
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

    Map<String, Long> defined = new TreeMap<>();
    for (MatchResult define : matches("#define WSP_(\\w+) (\\w+)")) {
      String value = define.group(2);
      defined.put(define.group(1), value.matches("UINT\\d+_MAX") ? -1 : Long.parseLong(value));
    }
    assertEquals(defined, declared);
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
  }

  @Test
  void functions() {
    Map<String, String> natives = new TreeMap<>();
    for (Method method : Abi.class.getDeclaredMethods()) {
      if (Modifier.isNative(method.getModifiers())) {
        Stream<Class<?>> types =
            Stream.concat(
                Stream.of(method.getReturnType()), Arrays.stream(method.getParameterTypes()));
        natives.put(method.getName(), String.join(" ", types.map(Class::getSimpleName).toList()));
      }
    }
    List<MatchResult> functions = matches("(?m)^(\\w[\\w *]*)\\b(wsp_\\w+)\\(([^)]*)\\);");
    assertEquals(
        natives.keySet().stream().toList(),
        functions.stream().map(it -> it.group(2)).sorted().toList());
    for (MatchResult function : functions) {
      StringBuilder fitting = new StringBuilder(javaTypes(function.group(1)));
      for (String parameter : function.group(3).split(",")) {
        if (!parameter.equals("void")) {
          fitting.append(' ').append(javaTypes(parameter.replaceAll("\\w+$", "")));
        }
      }
      assertTrue(natives.get(function.group(2)).matches(fitting.toString()), function.group(2));
    }
  }

  /** Returns a regular expression for the Java types that can stand for a C type. */
  private static String javaTypes(String type) {
    return switch (type.replaceAll("\\b(const|struct)\\b|\\s", "")) {
      case "void" -> "void";
      case "uint32_t", "wsp_status" -> "int";
      case "uint32_t*", "wsp_answer*", "wsp_fact*", "wsp_finding*" -> "(int\\[]|Pointer)";
      case "wsp_audit_finding*" -> "Pointer";
      case "wsp_step*" -> "int\\[]";
      case "size_t*", "uint64_t*" -> "long\\[]";
      case "char*" -> "(byte\\[]|Pointer)";
      case "void*" -> "(byte\\[]|long)";
      case "wsp_callback" -> "Judge";
      case "wsp_destructor" -> "Destructor";
      default -> type.contains("**") ? "long\\[]" : "long";
    };
  }
}
