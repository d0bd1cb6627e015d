import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Declares the C interface for JNA, as the class wsp.Abi: GenerateAbi HEADER OUTPUT. A handle is
 * its address, an output is an array, and a struct is an array of its fields.
 */
final class GenerateAbi {
  private static final String HANDLES =
      "audit|builder|case|case_log|error|monitor|reply|report|schema|solver";

  private static final String CLASS =
      """
      // Generated from wsp.h by GenerateAbi.
      package wsp;

      import com.sun.jna.Native;
      import com.sun.jna.Pointer;

      final class Abi {
        static {
          Native.register(Abi.class, Loader.load());
        }

      %s
      %s}
      """;

  public static void main(String[] arguments) throws IOException {
    String header = Files.readString(Path.of(arguments[0])).replaceAll("//.*|\\bstruct ", "");
    String constants =
        Pattern.compile("#define WSP_(\\w+) (\\w+)").matcher(header).results()
            .map(GenerateAbi::constant)
            .collect(Collectors.joining());
    String functions =
        Pattern.compile("(?m)^(\\w[\\w *]*)\\b(wsp_\\w+)\\(([^)]*)\\);").matcher(header).results()
            .map(GenerateAbi::function)
            .collect(Collectors.joining());
    Path output = Path.of(arguments[1]);
    Files.createDirectories(output.getParent());
    Files.writeString(output, CLASS.formatted(constants, functions));
  }

  private static String constant(MatchResult define) {
    String type = define.group(2).equals("UINT64_MAX") ? "long" : "int";
    String value = define.group(2).replaceAll("UINT\\d+_MAX", "-1");
    return "  static final %s %s = %s;\n".formatted(type, define.group(1), value);
  }

  private static String function(MatchResult function) {
    String result = function.group(1).contains("*") ? "Pointer" : type(function.group(1).strip());
    String parameters =
        Arrays.stream(function.group(3).split(",\\s*"))
            .filter(it -> !it.equals("void"))
            .map(GenerateAbi::parameter)
            .collect(Collectors.joining(", "));
    return "  static native %s %s(%s);\n".formatted(result, function.group(2), parameters);
  }

  private static String parameter(String declared) {
    // Room for a work list is large and mostly unused, and JNA would copy all of an array.
    if (declared.equals("uint32_t *users")) {
      return "Pointer users";
    }
    String name = declared.replaceAll(".*\\W", "");
    return type(declared.replaceAll(" ?\\w+$", "")) + " " + name;
  }

  /** Refuses a type that it does not know, since a wrong guess would corrupt memory. */
  private static String type(String type) {
    return switch (type.replaceAll("^const (?!void)", "")) {
      case "void" -> "void";
      case "uint32_t", "wsp_status" -> "int";
      case "uint64_t", "size_t", "void *" -> "long";
      case "uint32_t *", "wsp_answer *", "wsp_fact *", "wsp_step *" -> "int[]";
      case "uint64_t *", "size_t *" -> "long[]";
      case "char *", "const void *" -> "byte[]";
      case "wsp_callback" -> "Callbacks.Judge";
      case "wsp_destructor" -> "Callbacks.Destructor";
      default -> {
        if (!type.matches("(const )?wsp_(" + HANDLES + ") \\*\\*?")) {
          throw new IllegalArgumentException("no Java type is known for " + type);
        }
        yield type.endsWith("**") ? "long[]" : "long";
      }
    };
  }
}
