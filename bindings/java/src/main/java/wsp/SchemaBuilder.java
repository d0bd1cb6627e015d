package wsp;

import static wsp.Calls.count;

import java.util.Arrays;
import java.util.Objects;

/**
 * A schema in the making. It takes one call at a time: a second fails with {@link Status#BUSY}.
 *
 * <p>Each method that adds something returns its number. Constraints, equivalences and relations
 * are each counted from 0 in the order added. No list of tasks may be empty.
 */
public final class SchemaBuilder implements AutoCloseable {
  private final Handle handle;

  /** Starts a schema. Nobody is authorized for anything until a call says so. */
  public SchemaBuilder(int tasks, int users) {
    this((made, error) -> Abi.wsp_builder_new(count(tasks), count(users), made, error));
  }

  private SchemaBuilder(Calls.CallWith<long[]> create) {
    handle = new Handle("builder", Calls.readLong(create), Abi::wsp_builder_free, new Callbacks());
  }

  /** As {@link Schema#load(String, byte[])}, but more can be added, such as callbacks. */
  public static SchemaBuilder load(String name, byte[] data) {
    return new SchemaBuilder(new Source(name, data, null).readBy(Abi::wsp_builder_load));
  }

  /** As {@link Schema#load(String, byte[], byte[])}, but more can be added. */
  public static SchemaBuilder load(String name, byte[] data, byte[] staff) {
    return new SchemaBuilder(Source.withStaff(name, data, staff).readBy(Abi::wsp_builder_load));
  }

  /**
   * As {@link #load(String, byte[], byte[])}, for a policy that takes its tasks and its flow from a
   * BPMN model. The model stands for any file that the policy names. The staff list may be null.
   */
  public static SchemaBuilder loadProcess(String name, byte[] data, byte[] staff, byte[] model) {
    return new SchemaBuilder(new Source(name, data, staff).readWith(model));
  }

  /** Lets each of the users do the task. */
  public void authorize(int task, int... users) {
    handle.run(
        (builder, error) -> Abi.wsp_builder_authorize(builder, task, users, users.length, error));
  }

  /** Names a task; task 0 is otherwise "s1". If one has a name, each needs a distinct one. */
  public void setTaskName(int task, String name) {
    setName(Abi.TASK, task, name);
  }

  /** Names a user; user 0 is otherwise "u1". If one has a name, each needs a distinct one. */
  public void setUserName(int user, String name) {
    setName(Abi.USER, user, name);
  }

  /** Names a constraint, for denials and explanations. */
  public void setConstraintName(int constraint, String name) {
    setName(Abi.CONSTRAINT, constraint, name);
  }

  /**
   * Says which tasks may come next, in place of any earlier flow. Every task stands in it exactly
   * once. Without a flow, every task has to be done once, in any order.
   */
  public void setFlow(Step flow) {
    int[] fields = Objects.requireNonNull(flow, "flow").fields;
    handle.run(
        (builder, error) ->
            Abi.wsp_builder_set_flow(builder, fields, fields.length / Step.FIELDS, error));
  }

  /**
   * Has this many different users each do the task, as in "two approvals". A constraint on two
   * tasks holds for each of them, and one that counts users or tasks counts them all. A binding, a
   * callback, a side of several tasks and a table of more than two cannot name such a task.
   *
   * <p>The schema gets a further task for each user after the first. These follow the declared
   * tasks, so plans grow by as many. The monitor needs only the task itself.
   */
  public void setCount(int task, int users) {
    handle.run((builder, error) -> Abi.wsp_builder_set_count(builder, task, count(users), error));
  }

  /**
   * Says that a case may start with the task, so that an audit can ask who is served. It changes no
   * other answer, and a flow overrules it.
   */
  public void markStarting(int task) {
    handle.run((builder, error) -> Abi.wsp_builder_mark_starting(builder, task, error));
  }

  /**
   * Adds a relation such as "department". Users are equivalent when they have the same number in
   * {@code classes}, which has one for each user. Explanations use the name, unless it is empty.
   */
  public int addEquivalence(String name, int... classes) {
    byte[] text = Calls.utf8(name);
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_equivalence(
                builder, text, text.length, classes, classes.length, added, error));
  }

  /** Adds a relation, such as "seniority", that holds the ordered pairs of users. */
  public int addRelation(String name, int[]... pairs) {
    return relate(name, Abi.RELATION_PAIRS, joinRows(pairs, 2));
  }

  /** Relates each user to their manager, who may be {@link Wsp#NONE}. */
  public int addDirectManagerRelation(String name, int... managers) {
    return relate(name, Abi.RELATION_DIRECT_MANAGER, managers);
  }

  /** Relates each user to everyone above, given each user's manager or {@link Wsp#NONE}. */
  public int addAnySuperiorRelation(String name, int... managers) {
    return relate(name, Abi.RELATION_ANY_SUPERIOR, managers);
  }

  /** Requires that the two tasks have different users. */
  public int addSeparation(int first, int second) {
    return addSeparation(new int[] {first}, new int[] {second});
  }

  /** Requires that some task of first and some task of second have different users. */
  public int addSeparation(int[] first, int[] second) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_separation(
                builder, first, first.length, second, second.length, added, error));
  }

  /** Requires that the two tasks have the same user. */
  public int addBinding(int first, int second) {
    return addBinding(new int[] {first}, new int[] {second});
  }

  /** Requires that some task of first and some task of second have the same user. */
  public int addBinding(int[] first, int[] second) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_binding(
                builder, first, first.length, second, second.length, added, error));
  }

  /** Requires that whoever does a task of the scope does between min and max of them. */
  public int addTasksPerUser(int min, int max, int[] scope) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_tasks_per_user(
                builder, count(min), count(max), scope, scope.length, added, error));
  }

  /** Requires that at most this many distinct users do the tasks of the scope. */
  public int addAtMost(int users, int[] scope) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_at_most(builder, count(users), scope, scope.length, added, error));
  }

  /** Requires that at least this many distinct users do the tasks of the scope. */
  public int addAtLeast(int users, int[] scope) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_at_least(builder, count(users), scope, scope.length, added, error));
  }

  /** Requires that nobody does more than this many tasks. */
  public int addMaxWorkload(int tasks) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_max_workload(builder, count(tasks), added, error));
  }

  /**
   * Requires that the callback accepts the pattern of the scope. For a scope of up to 8 tasks,
   * {@link #build} tabulates the answers for the search. The callback is kept until the builder and
   * all that came from it are closed or unreachable.
   */
  public int addCallback(int[] scope, Callback callback, CallbackFlag... flags) {
    Objects.requireNonNull(callback, "callback");
    int length = scope.length;
    int bits = Arrays.stream(flags).distinct().mapToInt(Codes::bit).sum();
    return handle.readInt(
        (builder, added, error) -> {
          // The library releases the context, even if this call fails.
          long context = handle.callbacks.register(callback);
          return Abi.wsp_builder_add_callback(
              builder,
              scope,
              length,
              Callbacks.JUDGE,
              context,
              Callbacks.RELEASE,
              bits,
              added,
              error);
        });
  }

  /** Requires that some task of first and some task of second have users of one class. */
  public int addSameClass(int equivalence, int[] first, int[] second) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_same_class(
                builder, equivalence, first, first.length, second, second.length, added, error));
  }

  /** Requires that some task of first and some task of second have users of two classes. */
  public int addDifferentClass(int equivalence, int[] first, int[] second) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_different_class(
                builder, equivalence, first, first.length, second, second.length, added, error));
  }

  /** Requires that the user of some task of first is related to that of some task of second. */
  public int addRelated(int relation, int[] first, int[] second) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_related(
                builder, relation, first, first.length, second, second.length, added, error));
  }

  /** Requires that the users of the scope are one of the rows, which have a user for each task. */
  public int addTable(int[] scope, int[]... rows) {
    int[] users = joinRows(rows, scope.length);
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_table(
                builder, scope, scope.length, users, users.length, added, error));
  }

  /** Requires that all tasks of the scope go to members of one team. */
  public int addOneTeam(int[] scope, int[]... teams) {
    int[] members = join(teams);
    int[] sizes = Arrays.stream(teams).mapToInt(team -> team.length).toArray();
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_one_team(
                builder,
                scope,
                scope.length,
                members,
                members.length,
                sizes,
                sizes.length,
                added,
                error));
  }

  /**
   * Requires that more than limit distinct users do the tasks of the scope, or only super users.
   */
  public int addSuperUser(int limit, int[] scope, int[] superUsers) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_super_user(
                builder,
                count(limit),
                scope,
                scope.length,
                superUsers,
                superUsers.length,
                added,
                error));
  }

  /** Requires that if ifTask goes to one of ifUsers, then thenTask goes to one of thenUsers. */
  public int addAssignmentDependent(int ifTask, int[] ifUsers, int thenTask, int[] thenUsers) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_assignment_dependent(
                builder,
                ifTask,
                ifUsers,
                ifUsers.length,
                thenTask,
                thenUsers,
                thenUsers.length,
                added,
                error));
  }

  /** Requires that the user does at most this many tasks. */
  public int addCapacity(int user, int tasks) {
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_capacity(builder, user, count(tasks), added, error));
  }

  /** Makes the schema. The builder can go on to make others, and must still be closed. */
  public Schema build() {
    return handle.make(Abi::wsp_builder_build, Schema::new);
  }

  /** Frees the builder. Its schemas live on. */
  @Override
  public void close() {
    handle.close();
  }

  private void setName(int entity, int number, String name) {
    byte[] text = Calls.utf8(name);
    handle.run(
        (builder, error) ->
            Abi.wsp_builder_set_name(builder, entity, number, text, text.length, error));
  }

  private int relate(String name, int kind, int[] users) {
    byte[] text = Calls.utf8(name);
    return handle.readInt(
        (builder, added, error) ->
            Abi.wsp_builder_add_relation(
                builder, text, text.length, kind, users, users.length, added, error));
  }

  private static int[] joinRows(int[][] rows, int width) {
    for (int row = 0; row < rows.length; row++) {
      if (rows[row].length != width) {
        throw Calls.invalid("row " + row + " has " + rows[row].length + " users, not " + width);
      }
    }
    return join(rows);
  }

  private static int[] join(int[][] lists) {
    return Arrays.stream(lists).flatMapToInt(Arrays::stream).toArray();
  }
}
