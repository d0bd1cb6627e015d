import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import org.sat4j.pb.IPBSolver;
import org.sat4j.pb.SolverFactory;
import org.sat4j.pb.reader.OPBReader2007;
import org.sat4j.specs.ContradictionException;
import org.sat4j.specs.TimeoutException;

/**
 * Solves each OPB file named on standard input with SAT4J's default pseudo-Boolean solver, and
 * prints the verdict and the seconds spent solving. Starting the JVM and reading are not timed.
 * The one argument is the time limit in seconds.
 */
final class TimeSat4j {
    public static void main(String[] arguments) throws Exception {
        var paths = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String path = paths.readLine(); path != null; path = paths.readLine()) {
            System.out.println(solve(path, Integer.parseInt(arguments[0])));
        }
    }

    private static String solve(String path, int limit) throws Exception {
        IPBSolver solver = SolverFactory.newDefault();
        solver.setTimeout(limit);
        try {
            new OPBReader2007(solver).parseInstance(path);
        } catch (ContradictionException refutedWhileReading) {
            return "unsat 0";
        }
        System.gc();
        long start = System.nanoTime();
        try {
            String verdict = solver.isSatisfiable() ? "sat" : "unsat";
            return verdict + " " + (System.nanoTime() - start) / 1e9;
        } catch (TimeoutException outOfTime) {
            return "unknown " + limit;
        }
    }
}
