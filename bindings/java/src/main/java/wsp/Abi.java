package wsp;

import com.sun.jna.Callback;
import com.sun.jna.Native;
import com.sun.jna.Pointer;

/**
 * The C interface, as wsp.h declares it. A handle is its address, an output is an array, and a
 * struct is an array of its fields. The other constants are the public enums.
 */
@SuppressWarnings("checkstyle:methodname")
final class Abi {
  static final int OK = 0;
  static final int RELATION_PAIRS = 1;
  static final int RELATION_DIRECT_MANAGER = 2;
  static final int RELATION_ANY_SUPERIOR = 3;
  static final int FAIL = 0;
  static final int ACCEPT = 1;
  static final int REJECT = 2;
  static final int STEP_TASK = 1;
  static final int STEP_SEQUENCE = 2;
  static final int STEP_PARALLEL = 3;
  static final int STEP_CHOICE = 4;
  static final int STEP_OPTIONAL = 5;
  static final int STEP_REPEAT = 6;
  static final int STEP_ANY_OF = 7;
  static final int TASK = 1;
  static final int USER = 2;
  static final int CONSTRAINT = 3;
  static final int PLAN_AUTHORIZED = 1;
  static final int PLAN_ELIGIBLE = 2;
  static final int PLAN_COMPLETE = 4;
  static final int OPTION_ENGINE = 1;
  static final int OPTION_TIME_LIMIT_NS = 2;
  static final int OPTION_WORK_LIMIT = 3;
  static final int OPTION_MEMORY_LIMIT = 4;
  static final int OPTION_THREADS = 5;
  static final int STATISTIC_ENGINE = 1;
  static final int STATISTIC_ELAPSED_NS = 2;
  static final int STATISTIC_WORK = 3;
  static final int STATISTIC_USER_CLASSES = 4;
  static final int STATISTIC_DECISIONS = 5;
  static final int STATISTIC_CONFLICTS = 6;
  static final int STATISTIC_RELATION = 7;
  static final int STATISTIC_DIVERSITY = 8;
  static final int STATISTIC_PATTERNS = 9;
  static final int STATISTIC_USERS_VISITED = 10;
  static final int AUDIT_CODE = 1;
  static final int AUDIT_SENTENCE = 2;
  static final int AUDIT_REASON = 3;
  static final int AUDIT_REPAIR = 4;
  static final int AUDIT_TASKS = 5;
  static final int AUDIT_USERS = 6;
  static final int AUDIT_STARTERS = 7;
  static final int AUDIT_CONSTRAINTS = 8;
  static final int AUDIT_WAYS = 9;
  static final int ANY_USER = 2147483647;
  static final long NO_LIMIT = -1;

  static {
    Native.register(Abi.class, Loader.load());
  }

  private Abi() {}

  interface Judge extends Callback {
    int invoke(long context, Pointer pattern, long length);
  }

  interface Destructor extends Callback {
    void invoke(long context);
  }

  static native Pointer wsp_version();

  static native Pointer wsp_verdict_name(int verdict);

  static native Pointer wsp_reason_name(int reason);

  static native Pointer wsp_error_message(long error, long[] length);

  static native void wsp_error_free(long error);

  static native int wsp_builder_new(int tasks, int users, long[] builder, long[] error);

  static native void wsp_builder_free(long builder);

  static native int wsp_builder_authorize(
      long builder, int task, int[] users, long usersLength, long[] error);

  static native int wsp_builder_set_name(
      long builder, int entity, int number, byte[] name, long nameLength, long[] error);

  static native int wsp_builder_add_equivalence(
      long builder,
      byte[] name,
      long nameLength,
      int[] classes,
      long classesLength,
      int[] equivalence,
      long[] error);

  static native int wsp_builder_add_relation(
      long builder,
      byte[] name,
      long nameLength,
      int kind,
      int[] users,
      long usersLength,
      int[] relation,
      long[] error);

  static native int wsp_builder_build(long builder, long[] schema, long[] error);

  static native int wsp_builder_add_separation(
      long builder,
      int[] first,
      long firstLength,
      int[] second,
      long secondLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_binding(
      long builder,
      int[] first,
      long firstLength,
      int[] second,
      long secondLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_tasks_per_user(
      long builder,
      int min,
      int max,
      int[] scope,
      long scopeLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_at_most(
      long builder, int users, int[] scope, long scopeLength, int[] constraint, long[] error);

  static native int wsp_builder_add_at_least(
      long builder, int users, int[] scope, long scopeLength, int[] constraint, long[] error);

  static native int wsp_builder_add_max_workload(
      long builder, int tasks, int[] constraint, long[] error);

  static native int wsp_builder_add_callback(
      long builder,
      int[] scope,
      long scopeLength,
      Judge callback,
      long context,
      Destructor destructor,
      int flags,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_same_class(
      long builder,
      int equivalence,
      int[] first,
      long firstLength,
      int[] second,
      long secondLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_different_class(
      long builder,
      int equivalence,
      int[] first,
      long firstLength,
      int[] second,
      long secondLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_related(
      long builder,
      int relation,
      int[] first,
      long firstLength,
      int[] second,
      long secondLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_table(
      long builder,
      int[] scope,
      long scopeLength,
      int[] rows,
      long rowsLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_one_team(
      long builder,
      int[] scope,
      long scopeLength,
      int[] members,
      long membersLength,
      int[] teamSizes,
      long teamSizesLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_super_user(
      long builder,
      int limit,
      int[] scope,
      long scopeLength,
      int[] superUsers,
      long superUsersLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_assignment_dependent(
      long builder,
      int ifTask,
      int[] ifUsers,
      long ifUsersLength,
      int thenTask,
      int[] thenUsers,
      long thenUsersLength,
      int[] constraint,
      long[] error);

  static native int wsp_builder_add_capacity(
      long builder, int user, int tasks, int[] constraint, long[] error);

  static native int wsp_builder_set_flow(long builder, int[] steps, long stepsLength, long[] error);

  static native int wsp_builder_set_count(long builder, int task, int count, long[] error);

  static native int wsp_schema_open(byte[] path, long pathLength, long[] schema, long[] error);

  static native int wsp_schema_load(
      byte[] name,
      long nameLength,
      byte[] data,
      long dataLength,
      byte[] staff,
      long staffLength,
      long[] schema,
      long[] error);

  static native int wsp_builder_load(
      byte[] name,
      long nameLength,
      byte[] data,
      long dataLength,
      byte[] staff,
      long staffLength,
      long[] builder,
      long[] error);

  static native int wsp_builder_load_process(
      byte[] name,
      long nameLength,
      byte[] data,
      long dataLength,
      byte[] staff,
      long staffLength,
      byte[] model,
      long modelLength,
      long[] builder,
      long[] error);

  static native void wsp_schema_free(long schema);

  static native int wsp_schema_count(long schema, int entity, int[] count, long[] error);

  static native int wsp_schema_warning_count(long schema, int[] count, long[] error);

  static native int wsp_schema_warning(
      long schema, int number, byte[] text, long textCapacity, long[] textLength, long[] error);

  static native int wsp_schema_name(
      long schema,
      int entity,
      int number,
      byte[] name,
      long nameCapacity,
      long[] nameLength,
      long[] error);

  static native int wsp_schema_find(
      long schema, int entity, byte[] name, long nameLength, int[] number, long[] error);

  static native int wsp_schema_check(
      long schema, int[] plan, long planLength, int[] flags, long[] report, long[] error);

  static native int wsp_solver_new(long schema, long[] solver, long[] error);

  static native void wsp_solver_free(long solver);

  static native int wsp_solver_solve(
      long solver,
      int[] pins,
      long pinsLength,
      int[] answer,
      int[] plan,
      long planCapacity,
      long[] error);

  static native void wsp_solver_cancel(long solver);

  static native void wsp_solver_resume(long solver);

  static native int wsp_solver_set_option(long solver, int option, long value, long[] error);

  static native int wsp_solver_statistic(long solver, int statistic, long[] value, long[] error);

  static native int wsp_case_new(long schema, long[] theCase, long[] error);

  static native int wsp_case_replay(
      long schema, int[] facts, long factsLength, long[] theCase, long[] error);

  static native int wsp_case_copy(long theCase, long[] copy, long[] error);

  static native int wsp_case_save(
      long theCase, byte[] text, long textCapacity, long[] textLength, long[] error);

  static native int wsp_case_load(
      long schema, byte[] text, long textLength, long[] theCase, long[] error);

  static native void wsp_case_free(long theCase);

  static native int wsp_case_apply(long theCase, int kind, int task, int user, long[] error);

  static native int wsp_case_retract(long theCase, int kind, int task, int user, long[] error);

  static native int wsp_case_facts(
      long theCase, int[] facts, long factsCapacity, long[] count, long[] error);

  static native int wsp_case_next(
      long theCase, int[] tasks, long tasksCapacity, long[] count, int[] mayEnd, long[] error);

  static native int wsp_solver_decide(
      long solver, long theCase, int task, int user, int[] answer, long[] error);

  static native int wsp_solver_claim(
      long solver, long theCase, int task, int user, int[] answer, long[] error);

  static native int wsp_solver_work_list(
      long solver,
      long theCase,
      int task,
      int[] answer,
      Pointer users,
      long usersCapacity,
      long[] count,
      long[] error);

  static native int wsp_solver_task_list(
      long solver,
      long theCase,
      int user,
      int[] answer,
      int[] tasks,
      long tasksCapacity,
      long[] count,
      long[] error);

  static native int wsp_solver_solve_case(
      long solver, long theCase, int[] answer, int[] plan, long planCapacity, long[] error);

  static native int wsp_schema_denial_text(
      long schema,
      int task,
      int user,
      int[] answer,
      byte[] text,
      long textCapacity,
      long[] textLength,
      long[] error);

  static native int wsp_solver_explain(
      long solver, long theCase, int[] answer, long[] report, long[] error);

  static native int wsp_solver_why_not(
      long solver, long theCase, int task, int user, int[] answer, long[] report, long[] error);

  static native int wsp_solver_critical_users(
      long solver, long theCase, int[] answer, long[] report, long[] error);

  static native int wsp_solver_resiliency(
      long solver, long theCase, int absences, int[] answer, long[] report, long[] error);

  static native int wsp_solver_enumerate(
      long solver, long theCase, long most, int[] answer, long[] report, long[] error);

  static native Pointer wsp_report_findings(long report, long[] count);

  static native Pointer wsp_report_plans(long report, long[] count);

  static native int wsp_report_text(
      long report, long finding, byte[] text, long textCapacity, long[] textLength, long[] error);

  static native void wsp_report_free(long report);

  static native int wsp_builder_mark_starting(long builder, int task, long[] error);

  static native int wsp_solver_audit(long solver, int[] answer, long[] audit, long[] error);

  static native Pointer wsp_audit_findings(long audit, long[] count);

  static native int wsp_audit_text(
      long audit,
      long finding,
      int part,
      int line,
      byte[] text,
      long textCapacity,
      long[] textLength,
      long[] error);

  static native int wsp_audit_numbers(
      long audit,
      long finding,
      int part,
      int[] numbers,
      long numbersCapacity,
      long[] count,
      long[] error);

  static native void wsp_audit_free(long audit);
}
