// wsp: a solver and reference monitor for the Workflow Satisfiability Problem.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A builder or a file makes a schema. A monitor enforces one, and is asked by names. A solver
// answers questions about one schema, and about its cases, with tasks, users and constraints
// numbered from 0. These conventions hold for every function.
//
// Status and answer
//   The status says whether the call worked, and the answer what it found. A call that fails
//   changes no handle, and leaves its answer WSP_UNKNOWN and a handle that it was to make NULL.
//   Compare a verdict with the one you need, such as WSP_ALLOW: later releases may add constants.
//
// Errors
//   `error` may be NULL. Otherwise a call that fails stores a new wsp_error there, which the
//   caller frees, and a call that succeeds leaves it alone.
//
// Arrays and text
//   Both are a pointer and a length, and NULL with length 0 is empty. Text is UTF-8 and needs no
//   final NUL. Inputs are copied: no pointer is kept but a callback and its context. An output
//   array that is too small gives WSP_ERROR_NO_ROOM. An output marked optional may be NULL.
//
// Plans
//   A plan is an array with one user for each task, and WSP_NONE where there is nobody.
//
// Ownership
//   Free each handle once, with its own function, when no call is using it. Handles may be freed
//   in any order, and freeing NULL does nothing.
//
// Threads
//   Any handle may move between threads. Schemas, reports, audits and errors never change, so
//   threads may share them, and they may share a monitor too. Builders, solvers, cases and replies
//   take one call at a time: a second gets WSP_ERROR_BUSY.
//
// The host
//   The library shares no state between handles, starts no thread unless asked, and runs on a 128 KiB stack.
//   A repeated solve or monitor query that succeeds allocates nothing.

#ifndef WSP_H
#define WSP_H

// Generated from src/ffi by cbindgen. To bring it up to date, run `make header`.

#include <stddef.h>
#include <stdint.h>

// The call worked.
#define WSP_OK 0

// An argument makes no sense, such as a NULL handle or an empty scope.
#define WSP_ERROR_INVALID_ARGUMENT 1

// A task, user or other number is not in the schema.
#define WSP_ERROR_OUT_OF_RANGE 2

// The input is past a documented limit.
#define WSP_ERROR_TOO_LARGE 3

// The chosen engine cannot take this schema, or the library was built without this feature.
#define WSP_ERROR_UNSUPPORTED 4

// A callback reported an error.
#define WSP_ERROR_CALLBACK 5

// The system refused memory.
#define WSP_ERROR_OUT_OF_MEMORY 6

// The library caught itself in a mistake and withheld the answer.
#define WSP_ERROR_INTERNAL 7

// Another call is using the handle.
#define WSP_ERROR_BUSY 8

// An output array is too small. The call's count or length holds the full size.
#define WSP_ERROR_NO_ROOM 9

// Nothing has that name.
#define WSP_ERROR_NOT_FOUND 10

// The text being loaded has a mistake. The message gives the line, the cause and a hint.
#define WSP_ERROR_MALFORMED 11

// A file could not be opened or read.
#define WSP_ERROR_UNREADABLE 12

// In place of a task, user or constraint: there is none.
#define WSP_NONE UINT32_MAX

// Verdict: no answer, because a limit ended the call or the call failed.
#define WSP_UNKNOWN 0

// Verdict: a complete valid plan exists.
#define WSP_SATISFIABLE 1

// Verdict: no complete valid plan exists.
#define WSP_UNSATISFIABLE 2

// Verdict: the user may do the task.
#define WSP_ALLOW 3

// Verdict: the user may not do the task.
#define WSP_DENY 4

// Verdict: the list leaves nothing out.
#define WSP_ALL_LISTED 5

// Verdict: there are more plans than were asked for.
#define WSP_MORE_EXIST 6

// Verdict: a valid plan exists whichever users are absent.
#define WSP_RESILIENT 7

// Verdict: some absences leave no valid plan.
#define WSP_BLOCKED 8

// Reason: the verdict needs none, or the call failed.
#define WSP_REASON_NONE 0

// Reason for WSP_UNKNOWN: the time limit passed.
#define WSP_REASON_TIME_LIMIT 1

// Reason for WSP_UNKNOWN: the work limit was reached.
#define WSP_REASON_WORK_LIMIT 2

// Reason for WSP_UNKNOWN: the memory limit was reached, or the system refused more.
#define WSP_REASON_MEMORY_LIMIT 3

// Reason for WSP_UNKNOWN: wsp_solver_cancel or wsp_reply_cancel was called.
#define WSP_REASON_CANCELLED 4

// Reason for WSP_DENY: the schema does not authorize the user for the task. Where several
// reasons apply, a denial gives the first in this order.
#define WSP_REASON_NOT_AUTHORIZED 5

// Reason for WSP_DENY: the user is excluded from the task in this case.
#define WSP_REASON_EXCLUDED 6

// Reason for WSP_DENY: the user is absent.
#define WSP_REASON_ABSENT 7

// Reason for WSP_DENY: the case has skipped the task.
#define WSP_REASON_SKIPPED 8

// Reason for WSP_DENY: the answer's `user` did the task, and it has not been released.
#define WSP_REASON_DONE_BY_ANOTHER 9

// Reason for WSP_DENY: the history and the request break the answer's `constraint`.
#define WSP_REASON_BREAKS_CONSTRAINT 10

// Reason for WSP_DENY: no valid plan would complete the case, or some way through its flow.
#define WSP_REASON_CANNOT_COMPLETE 11

// Reason for WSP_DENY: the flow does not let the task come next. It ranks after WSP_REASON_SKIPPED.
#define WSP_REASON_NOT_READY 12

// Reason for WSP_DENY, from a wsp_monitor: the history no longer fits the policy's flow.
#define WSP_REASON_OFF_FLOW 13

// Reason for WSP_DENY, from a wsp_monitor: another user has an open claim on the task.
#define WSP_REASON_CLAIMED_BY_ANOTHER 14

// The most tasks in a schema.
#define WSP_MAX_TASKS 128

// The most users in a schema.
#define WSP_MAX_USERS 10000000

// The most constraints in a schema.
#define WSP_MAX_CONSTRAINTS 1000000

// Relation: `users` holds ordered pairs, end to end.
#define WSP_RELATION_PAIRS 1

// Relation: `users` holds each user's manager or WSP_NONE. It relates u to the manager of u.
#define WSP_RELATION_DIRECT_MANAGER 2

// Relation: `users` holds each user's manager or WSP_NONE. It relates u to everyone above u.
#define WSP_RELATION_ANY_SUPERIOR 3

// Judgement: the callback could not tell, and the call that asked fails with WSP_ERROR_CALLBACK.
// Any value but the next two counts as this.
#define WSP_FAIL 0

// Judgement: the pattern satisfies the constraint.
#define WSP_ACCEPT 1

// Judgement: the pattern breaks the constraint.
#define WSP_REJECT 2

// Callback flag: it may be shown patterns with 0 for tasks not yet assigned. It must reject one
// only if it rejects every pattern that fills in some of the zeros.
#define WSP_CALLBACK_PARTIAL 1

// Callback flag: it may run on several threads at once. Callbacks without this flag take turns
// with all others of their builder that lack it.
#define WSP_CALLBACK_THREAD_SAFE 2

// The most steps that may lie one within another, with the task at the bottom.
#define WSP_MAX_FLOW_DEPTH 32

// Step: the task `value`.
#define WSP_STEP_TASK 1

// Step: all of its `value` parts, in order.
#define WSP_STEP_SEQUENCE 2

// Step: all of its `value` parts, interleaved in any order.
#define WSP_STEP_PARALLEL 3

// Step: one of its `value` parts. The case picks, so each must be staffable.
#define WSP_STEP_CHOICE 4

// Step: its `value` parts in order, or nothing, as the case picks.
#define WSP_STEP_OPTIONAL 5

// Step: its `value` parts in order, once or more, as the case picks.
#define WSP_STEP_REPEAT 6

// Step: `value` sets of tasks that are open at once, each a task or a WSP_STEP_PARALLEL of tasks.
// The first set to be complete ends the step. People pick, so one set must be staffable.
#define WSP_STEP_ANY_OF 7

// Entity: a task.
#define WSP_TASK 1

// Entity: a user.
#define WSP_USER 2

// Entity: a constraint.
#define WSP_CONSTRAINT 3

// Plan flag: every assigned task has a user who may do it.
#define WSP_PLAN_AUTHORIZED 1

// Plan flag: no constraint is broken. A constraint holds until its whole scope is assigned.
#define WSP_PLAN_ELIGIBLE 2

// Plan flag: every task is assigned.
#define WSP_PLAN_COMPLETE 4

// Part of a reply: the saved case after a change, or the answer to a request in JSON.
#define WSP_PART_DOCUMENT 1

// Part of a reply: the users or the tasks of a list.
#define WSP_PART_NAMES 2

// Part of a reply, with WSP_FLAG_TEXT: why it is no allow, in a sentence that may change.
#define WSP_PART_TEXT 3

// Part of a reply, with WSP_FLAG_TEXT: the name of the rule that the request would break.
#define WSP_PART_RULE 4

// Part of a reply to WSP_ASK_WHY_NOT: why the case could not be completed, in sentences.
#define WSP_PART_CAUSES 5

// Part of a reply to WSP_ASK_WHY_NOT: the single changes that would lift that, in sentences.
#define WSP_PART_REPAIRS 6

// Part of an allow, with WSP_FLAG_EVIDENCE: the digest of the policy.
#define WSP_PART_POLICY 7

// Part of an allow, with WSP_FLAG_EVIDENCE: the role or entry that grants the task, in words.
#define WSP_PART_GRANT 8

// Part of an allow, with WSP_FLAG_EVIDENCE: the names of the rules that were judged.
#define WSP_PART_RULES_JUDGED 9

// Request: may `user` do `task` now? Answers WSP_ALLOW, WSP_DENY or WSP_UNKNOWN, with the reason.
#define WSP_ASK_DECIDE 1

// Request: decides, and logs the turn if and only if it is allowed.
#define WSP_ASK_CLAIM 2

// Request: decides, and if it is allowed logs an open claim. That counts in every later request,
// until the user does the task or gives it up, or the case moves on.
#define WSP_ASK_ASSIGN 3

// Request: decides, and if the case could not be completed gives the causes and the repairs.
#define WSP_ASK_WHY_NOT 4

// Request: the users who may do `task` now. Answers WSP_ALL_LISTED, or WSP_UNKNOWN if a limit cut
// the list short. A list that is empty whoever the users are also has a reason for denial.
#define WSP_ASK_WORK_LIST 5

// Request: the tasks that `user` may do now, as WSP_ASK_WORK_LIST lists users.
#define WSP_ASK_TASK_LIST 6

// Request: the tasks that may come next, whoever does them, as WSP_ASK_WORK_LIST lists users.
#define WSP_ASK_NEXT 7

// Request: does the flow let the case end here? Answers WSP_ALLOW or WSP_DENY.
#define WSP_ASK_MAY_END 8

// Request: `user` gives up their open claim on `task`. This and those below are not judged, and
// leave the answer WSP_UNKNOWN.
#define WSP_ASK_UNASSIGN 9

// Request: logs that `user` did `task`, permitted or not.
#define WSP_ASK_RECORD 10

// Request: logs that `task` will not come.
#define WSP_ASK_SKIP 11

// Request: keeps `user` from `task` in this case.
#define WSP_ASK_EXCLUDE 12

// Request: keeps `user` from every task in this case.
#define WSP_ASK_ABSENT 13

// Request: forgets who did `task`. If nothing has built on it, the case steps back.
#define WSP_ASK_RELEASE 14

// Request: forgets who did `task`, as WSP_FACT_RELEASED does. The case never steps back.
#define WSP_ASK_RELEASE_IN_PLACE 15

// Flag for WSP_ASK_RECORD and those after it: take back what the request would add.
#define WSP_FLAG_UNDO 1

// Flag for a decision: unless it is an allow, put it in words.
#define WSP_FLAG_TEXT 2

// Flag for a decision: if it is an allow, give what it rests on.
#define WSP_FLAG_EVIDENCE 4

// Option: the WSP_ENGINE that wsp_solver_solve uses. The monitor and the analyses always search.
#define WSP_OPTION_ENGINE 1

// Option: the most nanoseconds that one call may take.
#define WSP_OPTION_TIME_LIMIT_NS 2

// Option: the most steps that one call may take. Unlike time, it is reproducible.
#define WSP_OPTION_WORK_LIMIT 3

// Option: the most bytes that an engine may fill with patterns or search states.
#define WSP_OPTION_MEMORY_LIMIT 4

// Option: the threads that a long search may use, 1 by default. With more, the verdict stays the
// same but the plan may vary, and starting them allocates.
#define WSP_OPTION_THREADS 5

// The value of a limit that is not set, as none is by default.
#define WSP_NO_LIMIT UINT64_MAX

// Engine: whichever suits the schema. This is the default.
#define WSP_ENGINE_AUTO 0

// Engine: depth-first search over patterns, in little memory.
#define WSP_ENGINE_SEARCH 1

// Engine: the paper's Algorithm 2, for up to 32 tasks.
#define WSP_ENGINE_ITERATIVE 2

// Engine: the paper's Algorithm 1, for small schemas.
#define WSP_ENGINE_NAIVE 3

// Statistic: the WSP_ENGINE that gave the answer, or WSP_ENGINE_AUTO if none had to run.
#define WSP_STATISTIC_ENGINE 1

// Statistic: the nanoseconds taken.
#define WSP_STATISTIC_ELAPSED_NS 2

// Statistic: the steps taken, in the unit of WSP_OPTION_WORK_LIMIT.
#define WSP_STATISTIC_WORK 3

// Statistic: the classes of alike users in the schema.
#define WSP_STATISTIC_USER_CLASSES 4

// Statistic: the branches that the search took.
#define WSP_STATISTIC_DECISIONS 5

// Statistic: the dead ends that the search met.
#define WSP_STATISTIC_CONFLICTS 6

// Statistic: the relation under which the iterative or naive engine merged plans, as a sum of
// WSP_PATTERN constants; 0 if neither ran.
#define WSP_STATISTIC_RELATION 7

// Statistic: the most patterns held at once for one set of tasks, which is the paper's diversity.
#define WSP_STATISTIC_DIVERSITY 8

// Statistic: the most patterns held at once, over all sets of tasks.
#define WSP_STATISTIC_PATTERNS 9

// Statistic: the users that the iterative or naive engine went through.
#define WSP_STATISTIC_USERS_VISITED 10

// Part of a pattern: which tasks are assigned.
#define WSP_PATTERN_TASK_SET 1

// Part of a pattern: which tasks have the same user.
#define WSP_PATTERN_USER_INDEPENDENT 2

// Part of a pattern: which tasks went to which class of an equivalence relation.
#define WSP_PATTERN_EQUIVALENCE 4

// Part of a pattern: who does each task of a constraint that names users.
#define WSP_PATTERN_IDENTITY 8

// Fact: `user` did `task`. Retracting it releases the task.
#define WSP_FACT_DONE 1

// Fact: `task` lies on a branch that the case did not take. Constraints bind the other tasks.
#define WSP_FACT_SKIPPED 2

// Fact: `user` may not take `task` in this case.
#define WSP_FACT_EXCLUDED 3

// Fact: `user` takes no more tasks. What the user has done still counts.
#define WSP_FACT_ABSENT 4

// Fact: in a case with a flow, `task` was released after later steps had built on it. It has to be
// done afresh before anything else.
#define WSP_FACT_RELEASED 5

// In place of the user for wsp_case_retract: whoever it is.
#define WSP_ANY_USER 2147483647

// Finding of a check: `task` went to `user`, who may not do it.
#define WSP_FINDING_UNAUTHORIZED 1

// Finding of a check: the plan breaks `constraint`.
#define WSP_FINDING_BROKEN 2

// Finding of a check: `task` has no user.
#define WSP_FINDING_UNASSIGNED 3

// Cause of a conflict: `constraint` must hold.
#define WSP_FINDING_CAUSE_CONSTRAINT 4

// Cause of a conflict: only the users on its list may do `task`.
#define WSP_FINDING_CAUSE_AUTHORIZATION 5

// Cause of a conflict: the case has the fact given by `fact`, `task` and `user`.
#define WSP_FINDING_CAUSE_FACT 6

// After the causes: a limit ended the call, so the conflict may not need them all.
#define WSP_FINDING_MAY_NOT_BE_MINIMAL 7

// Repair: remove `constraint` from the schema.
#define WSP_FINDING_REPAIR_DROP 8

// Repair: let `user` do `task`. Other users may serve as well.
#define WSP_FINDING_REPAIR_AUTHORIZE 9

// Repair: retract the fact given by `fact`, `task` and `user`.
#define WSP_FINDING_REPAIR_RETRACT 10

// Finding of wsp_solver_critical_users: no valid plan does without `user`.
#define WSP_FINDING_CRITICAL_USER 11

// Finding of wsp_solver_resiliency: `user` is in the blocking set.
#define WSP_FINDING_BLOCKING_USER 12

// Finding of a check: no way through the flow has `task` together with the rest of the plan.
#define WSP_FINDING_OFF_WAY 13

// After the causes: a way through the flow on which the conflict lies. Its tasks follow it.
#define WSP_FINDING_WAY 14

// `task` comes next on the way before it.
#define WSP_FINDING_WAY_TASK 15

// Severity: something is needless, or in doubt.
#define WSP_SEVERITY_NOTE 1

// Severity: it works only while everybody is there.
#define WSP_SEVERITY_WARNING 2

// Severity: it does not work, or it breaks the policy's own rule.
#define WSP_SEVERITY_ERROR 3

// Text of an audit's finding: a name for its kind that no release will change, such as
// "never_served". The manual says what the other parts mean for each.
#define WSP_AUDIT_CODE 1

// Text: the finding in a sentence. This and the next two are for people, and may change.
#define WSP_AUDIT_SENTENCE 2

// Text: one of the things that lie behind it.
#define WSP_AUDIT_REASON 3

// Text: one of the changes that would each repair it.
#define WSP_AUDIT_REPAIR 4

// Numbers of an audit's finding: the tasks concerned.
#define WSP_AUDIT_TASKS 5

// Numbers: all the users concerned, in rising order.
#define WSP_AUDIT_USERS 6

// Numbers: for "critical_for_starter", the users whose cases are blocked, in rising order.
#define WSP_AUDIT_STARTERS 7

// Numbers: the constraints concerned.
#define WSP_AUDIT_CONSTRAINTS 8

// Numbers: the tasks of each way that fails, and WSP_NONE after each way.
#define WSP_AUDIT_WAYS 9

// The findings of an audit. It never changes, and threads may share it.
typedef struct wsp_audit wsp_audit;

// A schema in the making. It takes one call at a time.
typedef struct wsp_builder wsp_builder;

// One running instance of a schema: who did what, which tasks are skipped, and who is excluded
// or absent. It takes one call at a time, even a query, and works with any solver of its schema.
typedef struct wsp_case wsp_case;

// One running instance of a workflow: all that has happened to it, in order and by names. It takes
// one call at a time, even a question, and works with any monitor.
typedef struct wsp_case_log wsp_case_log;

// Why a call failed.
typedef struct wsp_error wsp_error;

// Answers requests by names, under a policy that can be swapped. It owns its solvers and keeps no
// cases. Any number of threads may call it at once. It needs the `formats` feature.
typedef struct wsp_monitor wsp_monitor;

// The words of the last answer that a monitor put in it. It takes one call at a time, apart from
// wsp_reply_cancel, so give each thread its own and reuse it.
typedef struct wsp_reply wsp_reply;

// Findings and plans. It never changes, and threads may share it.
typedef struct wsp_report wsp_report;

// Tasks, users, authorizations and constraints. It never changes, and threads may share it.
typedef struct wsp_schema wsp_schema;

// The scratch memory for questions about one schema. It takes one call at a time, apart from
// wsp_solver_cancel, so give each thread its own and reuse it.
typedef struct wsp_solver wsp_solver;

// Whether a call worked: WSP_OK, or one of the WSP_ERROR constants.
typedef uint32_t wsp_status;

// Judges the pattern of a scope: one number for each task, in the scope's order, equal where the
// user is the same and counted from 1 in order of first appearance. A skipped task is 0.
//
// It returns WSP_ACCEPT, WSP_REJECT or WSP_FAIL. It must never accept and reject one pattern,
// keep `pattern`, throw, longjmp, or ask anything of its own schema. It may run on any thread.
typedef uint32_t (*wsp_callback)(void *context, const uint8_t *pattern, size_t length);

// Releases a callback's context.
typedef void (*wsp_destructor)(void *context);

// One step of a flow. In an array, its parts follow it, each with its own parts. This struct never
// grows.
typedef struct wsp_step {
    // One of the WSP_STEP constants.
    uint32_t kind;
    // The task, or the number of parts.
    uint32_t value;
} wsp_step;

// Some text. It also ends with a NUL, which `length` leaves out. This struct never grows.
typedef struct wsp_text {
    // Its first byte.
    const char *start;
    // Its length in bytes.
    size_t length;
} wsp_text;

// What a call found. This struct never grows.
typedef struct wsp_answer {
    // One of the verdict constants.
    uint32_t verdict;
    // One of the WSP_REASON constants.
    uint32_t reason;
    // The constraint behind a denial, or WSP_NONE.
    uint32_t constraint;
    // The other user behind a denial, or WSP_NONE.
    uint32_t user;
} wsp_answer;

// One piece of a case's state. A field that its kind does not use is WSP_NONE. This struct never
// grows.
typedef struct wsp_fact {
    // One of the WSP_FACT constants.
    uint32_t kind;
    // The task concerned.
    uint32_t task;
    // The user concerned.
    uint32_t user;
} wsp_fact;

// One item of a report. A field that its kind does not use is WSP_NONE. This struct never grows.
typedef struct wsp_finding {
    // One of the WSP_FINDING constants.
    uint32_t kind;
    // One of the WSP_FACT constants.
    uint32_t fact;
    // The task concerned.
    uint32_t task;
    // The user concerned.
    uint32_t user;
    // The constraint concerned.
    uint32_t constraint;
} wsp_finding;

// One finding of an audit. This struct never grows.
typedef struct wsp_audit_finding {
    // One of the WSP_SEVERITY constants. A graver one is greater.
    uint32_t severity;
    // WSP_REASON_NONE, or the limit that left it undecided whether there is such a finding.
    uint32_t limit;
    // How many WSP_AUDIT_REASON texts it has.
    uint32_t reasons;
    // How many WSP_AUDIT_REPAIR texts it has.
    uint32_t repairs;
} wsp_audit_finding;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.0". The text ends with a NUL and is never freed.
const char *wsp_version(void);

// The cause of a failure. The text ends with a NUL, which the optional `length` leaves out, and
// lives as long as the error. A failed call stores NULL when it has no memory for an error, so
// the message of NULL is "out of memory".
const char *wsp_error_message(const struct wsp_error *error, size_t *length);

// Frees an error.
void wsp_error_free(struct wsp_error *error);

// The name of a verdict, such as "allow". Every language and the command's JSON have the same
// names, and they never change. The text ends with a NUL and is never freed. A number that is no
// verdict gives "invalid".
const char *wsp_verdict_name(uint32_t verdict);

// The name of a reason, such as "cannot_complete", as wsp_verdict_name gives that of a verdict.
const char *wsp_reason_name(uint32_t reason);

// Starts a schema. Nobody is authorized for anything until a call says so.
wsp_status wsp_builder_new(uint32_t tasks,
                           uint32_t users,
                           struct wsp_builder **builder,
                           struct wsp_error **error);

// Frees a builder. Its schemas live on.
void wsp_builder_free(struct wsp_builder *builder);

// Lets each of `users` do `task`.
wsp_status wsp_builder_authorize(struct wsp_builder *builder,
                                 uint32_t task,
                                 const uint32_t *users,
                                 size_t users_length,
                                 struct wsp_error **error);

// Names a WSP_TASK, WSP_USER or WSP_CONSTRAINT. Task 0 and user 0 are otherwise "s1" and "u1".
// If one task has a name, wsp_builder_build requires a distinct one for each; likewise for users.
wsp_status wsp_builder_set_name(struct wsp_builder *builder,
                                uint32_t entity,
                                uint32_t number,
                                const char *name,
                                size_t name_length,
                                struct wsp_error **error);

// Adds an equivalence relation, such as "department". Users are equivalent when they have the
// same number in `classes`, which has one for each user. Explanations use `name`, which may be
// empty. The optional `equivalence` gets its number, counted from 0 in the order added.
wsp_status wsp_builder_add_equivalence(struct wsp_builder *builder,
                                       const char *name,
                                       size_t name_length,
                                       const uint32_t *classes,
                                       size_t classes_length,
                                       uint32_t *equivalence,
                                       struct wsp_error **error);

// Adds a binary relation, such as "seniority". `kind` is one of the WSP_RELATION constants.
// Explanations use `name`, which may be empty. The optional `relation` gets its number, counted
// from 0 in the order added.
wsp_status wsp_builder_add_relation(struct wsp_builder *builder,
                                    const char *name,
                                    size_t name_length,
                                    uint32_t kind,
                                    const uint32_t *users,
                                    size_t users_length,
                                    uint32_t *relation,
                                    struct wsp_error **error);

// Makes the schema. The builder can go on to make others, and must still be freed.
wsp_status wsp_builder_build(struct wsp_builder *builder,
                             struct wsp_schema **schema,
                             struct wsp_error **error);

// Separation of duty: some task of `first` and some task of `second` have different users.
//
// This and every other constraint is numbered from 0 in the order added, and the optional
// `constraint` gets that number. No list of tasks may be empty.
wsp_status wsp_builder_add_separation(struct wsp_builder *builder,
                                      const uint32_t *first,
                                      size_t first_length,
                                      const uint32_t *second,
                                      size_t second_length,
                                      uint32_t *constraint,
                                      struct wsp_error **error);

// Binding of duty: some task of `first` and some task of `second` have the same user.
wsp_status wsp_builder_add_binding(struct wsp_builder *builder,
                                   const uint32_t *first,
                                   size_t first_length,
                                   const uint32_t *second,
                                   size_t second_length,
                                   uint32_t *constraint,
                                   struct wsp_error **error);

// Whoever does a task of `scope` does between `min` and `max` of them, where 1 <= min <= max.
wsp_status wsp_builder_add_tasks_per_user(struct wsp_builder *builder,
                                          uint32_t min,
                                          uint32_t max,
                                          const uint32_t *scope,
                                          size_t scope_length,
                                          uint32_t *constraint,
                                          struct wsp_error **error);

// At most `users` distinct users do the tasks of `scope`.
wsp_status wsp_builder_add_at_most(struct wsp_builder *builder,
                                   uint32_t users,
                                   const uint32_t *scope,
                                   size_t scope_length,
                                   uint32_t *constraint,
                                   struct wsp_error **error);

// At least `users` distinct users do the tasks of `scope`.
wsp_status wsp_builder_add_at_least(struct wsp_builder *builder,
                                    uint32_t users,
                                    const uint32_t *scope,
                                    size_t scope_length,
                                    uint32_t *constraint,
                                    struct wsp_error **error);

// Nobody does more than `tasks` tasks.
wsp_status wsp_builder_add_max_workload(struct wsp_builder *builder,
                                        uint32_t tasks,
                                        uint32_t *constraint,
                                        struct wsp_error **error);

// `callback` accepts the pattern of `scope`. `flags` is 0 or a sum of WSP_CALLBACK constants. For
// a scope of up to 8 tasks, wsp_builder_build tabulates the answers for the search.
//
// The library owns `context` from this call on, whether or not it succeeds. `destructor`, unless
// NULL, runs exactly once: before a failed call returns, or else when the builder and all
// schemas, solvers, cases and reports that came from it have been freed.
wsp_status wsp_builder_add_callback(struct wsp_builder *builder,
                                    const uint32_t *scope,
                                    size_t scope_length,
                                    wsp_callback callback,
                                    void *context,
                                    wsp_destructor destructor,
                                    uint32_t flags,
                                    uint32_t *constraint,
                                    struct wsp_error **error);

// Some task of `first` and some task of `second` have users of one class of `equivalence`.
wsp_status wsp_builder_add_same_class(struct wsp_builder *builder,
                                      uint32_t equivalence,
                                      const uint32_t *first,
                                      size_t first_length,
                                      const uint32_t *second,
                                      size_t second_length,
                                      uint32_t *constraint,
                                      struct wsp_error **error);

// Some task of `first` and some task of `second` have users of two classes of `equivalence`.
wsp_status wsp_builder_add_different_class(struct wsp_builder *builder,
                                           uint32_t equivalence,
                                           const uint32_t *first,
                                           size_t first_length,
                                           const uint32_t *second,
                                           size_t second_length,
                                           uint32_t *constraint,
                                           struct wsp_error **error);

// `relation` relates the user of some task of `first` to the user of some task of `second`.
wsp_status wsp_builder_add_related(struct wsp_builder *builder,
                                   uint32_t relation,
                                   const uint32_t *first,
                                   size_t first_length,
                                   const uint32_t *second,
                                   size_t second_length,
                                   uint32_t *constraint,
                                   struct wsp_error **error);

// The users of `scope` are one of the `rows`, which lie end to end with a user for each task.
// `rows_length` counts users, not rows.
wsp_status wsp_builder_add_table(struct wsp_builder *builder,
                                 const uint32_t *scope,
                                 size_t scope_length,
                                 const uint32_t *rows,
                                 size_t rows_length,
                                 uint32_t *constraint,
                                 struct wsp_error **error);

// All tasks of `scope` go to members of one team. The teams lie end to end in `members`, and
// `team_sizes` has the size of each.
wsp_status wsp_builder_add_one_team(struct wsp_builder *builder,
                                    const uint32_t *scope,
                                    size_t scope_length,
                                    const uint32_t *members,
                                    size_t members_length,
                                    const uint32_t *team_sizes,
                                    size_t team_sizes_length,
                                    uint32_t *constraint,
                                    struct wsp_error **error);

// More than `limit` distinct users do the tasks of `scope`, or only `super_users` do.
wsp_status wsp_builder_add_super_user(struct wsp_builder *builder,
                                      uint32_t limit,
                                      const uint32_t *scope,
                                      size_t scope_length,
                                      const uint32_t *super_users,
                                      size_t super_users_length,
                                      uint32_t *constraint,
                                      struct wsp_error **error);

// If `if_task` goes to one of `if_users`, then `then_task` goes to one of `then_users`.
wsp_status wsp_builder_add_assignment_dependent(struct wsp_builder *builder,
                                                uint32_t if_task,
                                                const uint32_t *if_users,
                                                size_t if_users_length,
                                                uint32_t then_task,
                                                const uint32_t *then_users,
                                                size_t then_users_length,
                                                uint32_t *constraint,
                                                struct wsp_error **error);

// `user` does at most `tasks` tasks.
wsp_status wsp_builder_add_capacity(struct wsp_builder *builder,
                                    uint32_t user,
                                    uint32_t tasks,
                                    uint32_t *constraint,
                                    struct wsp_error **error);

// Says which tasks may come next, in place of any earlier flow. `steps` is one step with all its
// parts, in which every task stands exactly once. Without a flow, every task has to be done once,
// in any order.
//
// With a flow, the monitor allows a request only if the case can then go on for good, whichever way
// it goes. WSP_SATISFIABLE says that a new case can, and a plan is that of one way.
wsp_status wsp_builder_set_flow(struct wsp_builder *builder,
                                const struct wsp_step *steps,
                                size_t steps_length,
                                struct wsp_error **error);

// Has `count` different users each do a task, as in "two approvals". A constraint on two tasks holds
// for each of them, and one that counts users or tasks counts them all. A binding, a callback, a
// side of several tasks and a table of more than two cannot name such a task.
//
// The schema gets a further task for each user after the first. These follow the declared tasks, in
// their order, so plans grow by as many. The monitor needs only the task itself.
wsp_status wsp_builder_set_count(struct wsp_builder *builder,
                                 uint32_t task,
                                 uint32_t count,
                                 struct wsp_error **error);

// Reads a schema from the bytes of a file in any format: a policy in TOML or JSON, or an instance
// in the keyword or matrix format. It opens no file. Messages cite `name`, which may be empty.
//
// `staff` is NULL, or the bytes of a policy's staff list in CSV. A library built without the
// `formats` feature gives WSP_ERROR_UNSUPPORTED.
wsp_status wsp_schema_load(const char *name,
                           size_t name_length,
                           const void *data,
                           size_t data_length,
                           const void *staff,
                           size_t staff_length,
                           struct wsp_schema **schema,
                           struct wsp_error **error);

// As wsp_schema_load, but makes a builder, to which more can be added, such as callbacks. An
// authorization added later holds even where the policy denies it.
wsp_status wsp_builder_load(const char *name,
                            size_t name_length,
                            const void *data,
                            size_t data_length,
                            const void *staff,
                            size_t staff_length,
                            struct wsp_builder **builder,
                            struct wsp_error **error);

// As wsp_builder_load, for a policy that takes its tasks and its flow from a BPMN `model`. That
// stands for any file that the policy names. It needs the `bpmn` feature.
wsp_status wsp_builder_load_process(const char *name,
                                    size_t name_length,
                                    const void *data,
                                    size_t data_length,
                                    const void *staff,
                                    size_t staff_length,
                                    const void *model,
                                    size_t model_length,
                                    struct wsp_builder **builder,
                                    struct wsp_error **error);

// Reads a schema from the file at `path`, with any staff list and model that it names. Those are
// looked for from its folder. A file that cannot be read is WSP_ERROR_UNREADABLE.
wsp_status wsp_schema_open(const char *path,
                           size_t path_length,
                           struct wsp_schema **schema,
                           struct wsp_error **error);

// Frees a schema. Its solvers and cases live on.
void wsp_schema_free(struct wsp_schema *schema);

// The number of tasks, users or constraints: `entity` is WSP_TASK, WSP_USER or WSP_CONSTRAINT.
wsp_status wsp_schema_count(const struct wsp_schema *schema,
                            uint32_t entity,
                            uint32_t *count,
                            struct wsp_error **error);

// Copies the name of a task, user or constraint, and a final NUL. The optional `name_length`
// leaves the NUL out. A constraint that was given no name has the empty one.
wsp_status wsp_schema_name(const struct wsp_schema *schema,
                           uint32_t entity,
                           uint32_t number,
                           char *name,
                           size_t name_capacity,
                           size_t *name_length,
                           struct wsp_error **error);

// The number of the task, user or first constraint of this name, or else WSP_ERROR_NOT_FOUND,
// whose message suggests the nearest name. Names from a policy are compared as the policy compares
// them: an exact spelling wins, and any other must fit just one. Names given to a builder must be
// exact.
wsp_status wsp_schema_find(const struct wsp_schema *schema,
                           uint32_t entity,
                           const char *name,
                           size_t name_length,
                           uint32_t *number,
                           struct wsp_error **error);

// The number of warnings about the policy and the staff list from which the schema was loaded.
// Each may mean that somebody is authorized who should not be, so show them or refuse the schema.
wsp_status wsp_schema_warning_count(const struct wsp_schema *schema,
                                    uint32_t *count,
                                    struct wsp_error **error);

// Copies a warning, and a final NUL: "name:line:column: message", with a hint on a second line.
// The optional `text_length` leaves the NUL out.
wsp_status wsp_schema_warning(const struct wsp_schema *schema,
                              uint32_t number,
                              char *text,
                              size_t text_capacity,
                              size_t *text_length,
                              struct wsp_error **error);

// Checks a whole or partial plan. `flags` gets a sum of WSP_PLAN constants, and the optional
// `report` a finding for each WSP_FINDING_UNAUTHORIZED, _BROKEN and _UNASSIGNED.
wsp_status wsp_schema_check(const struct wsp_schema *schema,
                            const uint32_t *plan,
                            size_t plan_length,
                            uint32_t *flags,
                            struct wsp_report **report,
                            struct wsp_error **error);

// Makes an empty reply, for any monitor.
wsp_status wsp_reply_new(struct wsp_reply **reply, struct wsp_error **error);

// Frees a reply.
void wsp_reply_free(struct wsp_reply *reply);

// The texts of one WSP_PART, and their `count`. They last until the reply is used again or freed.
// A part that the reply lacks has none, and so has every part after a request that failed.
const struct wsp_text *wsp_reply_part(const struct wsp_reply *reply, uint32_t part, size_t *count);

// With `cancelled` 1, makes the running request that has this reply, and every later one, stop
// searching and answer WSP_UNKNOWN. With 0, lets them run again. Any thread or signal handler may
// call it at any time. It does nothing to NULL.
void wsp_reply_cancel(struct wsp_reply *reply, uint32_t cancelled);

// Makes a monitor for a schema, which keeps all of the policy that it was loaded from. A request
// may take one second. It does not look at the schema's warnings: show them, or refuse it.
wsp_status wsp_monitor_new(const struct wsp_schema *schema,
                           struct wsp_monitor **monitor,
                           struct wsp_error **error);

// Frees a monitor. Its cases, and any solver that it has lent, live on.
void wsp_monitor_free(struct wsp_monitor *monitor);

// Puts another schema in force for the requests that begin after it. It waits for none that is
// running: each of those ends under the old one.
wsp_status wsp_monitor_swap(struct wsp_monitor *monitor,
                            const struct wsp_schema *schema,
                            struct wsp_error **error);

// Sets one of the WSP_OPTION values for later requests. A limit covers one whole request.
wsp_status wsp_monitor_set_option(struct wsp_monitor *monitor,
                                  uint32_t option,
                                  uint64_t value,
                                  struct wsp_error **error);

// For what only the calls by numbers can do: makes the case by numbers of a `saved` one, and gives
// its schema and one of the monitor's solvers. Free all three; the solver then goes back to the
// monitor. It refuses a case that has open claims, or no longer fits the flow.
wsp_status wsp_monitor_lend(struct wsp_monitor *monitor,
                            const char *saved,
                            size_t saved_length,
                            struct wsp_schema **schema,
                            struct wsp_solver **solver,
                            struct wsp_case **the_case,
                            struct wsp_error **error);

// Starts a case in which nothing has happened. As saved text, that is
// {"version": 1, "facts": []} under any policy.
wsp_status wsp_case_log_new(const struct wsp_monitor *monitor,
                            struct wsp_case_log **log,
                            struct wsp_error **error);

// Reads a `saved` case of any version. A text that is empty, cut short or of a later version is
// WSP_ERROR_MALFORMED.
wsp_status wsp_case_log_load(const struct wsp_monitor *monitor,
                             const char *saved,
                             size_t saved_length,
                             struct wsp_case_log **log,
                             struct wsp_error **error);

// Puts the case as saved text in the reply's WSP_PART_DOCUMENT.
wsp_status wsp_case_log_save(const struct wsp_case_log *log,
                             struct wsp_reply *reply,
                             struct wsp_error **error);

// Frees a case.
void wsp_case_log_free(struct wsp_case_log *log);

// Answers one WSP_ASK `request` on a case in memory. `flags` is a sum of WSP_FLAG constants. A name
// that the request does not take is empty, and one that the policy lacks is WSP_ERROR_NOT_FOUND.
//
// The `reply` is optional where no words are wanted. The answer's `constraint` and `user` are
// WSP_NONE. Once the case and the monitor are warm, a decision without flags allocates nothing,
// unless the case has open claims.
wsp_status wsp_monitor_ask(struct wsp_monitor *monitor,
                           uint32_t request,
                           uint32_t flags,
                           struct wsp_case_log *log,
                           const char *task,
                           size_t task_length,
                           const char *user,
                           size_t user_length,
                           struct wsp_answer *answer,
                           struct wsp_reply *reply,
                           struct wsp_error **error);

// As wsp_monitor_ask, on a `saved` case. After a change, which is any request that is not judged or
// an allow that is logged, the reply's WSP_PART_DOCUMENT is the new text. Store that only if the
// stored case is still the one that was asked about, or two racing claims can both be allowed.
wsp_status wsp_monitor_ask_saved(struct wsp_monitor *monitor,
                                 uint32_t request,
                                 uint32_t flags,
                                 const char *saved,
                                 size_t saved_length,
                                 const char *task,
                                 size_t task_length,
                                 const char *user,
                                 size_t user_length,
                                 struct wsp_answer *answer,
                                 struct wsp_reply *reply,
                                 struct wsp_error **error);

// Answers any `request` of `wsp ask`, with JSON in the reply's WSP_PART_DOCUMENT. A fault in the
// request is an answer with "error", and the call still works. With a `log`, the request is about
// that case, and has no "case"; with NULL, it carries its own.
//
// A request can be to swap the policy for any file, so do not pass on one from a stranger.
wsp_status wsp_monitor_ask_json(struct wsp_monitor *monitor,
                                struct wsp_case_log *log,
                                const char *request,
                                size_t request_length,
                                struct wsp_reply *reply,
                                struct wsp_error **error);

// Makes a solver with the default options.
wsp_status wsp_solver_new(const struct wsp_schema *schema,
                          struct wsp_solver **solver,
                          struct wsp_error **error);

// Frees a solver.
void wsp_solver_free(struct wsp_solver *solver);

// Answers WSP_SATISFIABLE, WSP_UNSATISFIABLE or WSP_UNKNOWN.
//
// `pins` is empty, or a plan whose assignments must be kept. `plan` is empty, or gets the plan
// found, which has passed the checker; it is all WSP_NONE if there is none. They may be one array.
wsp_status wsp_solver_solve(struct wsp_solver *solver,
                            const uint32_t *pins,
                            size_t pins_length,
                            struct wsp_answer *answer,
                            uint32_t *plan,
                            size_t plan_capacity,
                            struct wsp_error **error);

// Makes the running call, and every later one until wsp_solver_resume, stop searching and answer
// WSP_UNKNOWN. Any thread or signal handler may call it at any time. It does nothing to NULL.
void wsp_solver_cancel(struct wsp_solver *solver);

// Lets calls run again after a cancel. Any thread may call it. It does nothing to NULL.
void wsp_solver_resume(struct wsp_solver *solver);

// Sets one of the WSP_OPTION values for later calls.
wsp_status wsp_solver_set_option(struct wsp_solver *solver,
                                 uint32_t option,
                                 uint64_t value,
                                 struct wsp_error **error);

// Reads one of the WSP_STATISTIC values of the last call that asked the solver a question.
wsp_status wsp_solver_statistic(const struct wsp_solver *solver,
                                uint32_t statistic,
                                uint64_t *value,
                                struct wsp_error **error);

// Starts a case in which nothing has happened.
wsp_status wsp_case_new(const struct wsp_schema *schema,
                        struct wsp_case **the_case,
                        struct wsp_error **error);

// Makes a case from `facts`, as wsp_case_new and then wsp_case_apply for each in order would.
wsp_status wsp_case_replay(const struct wsp_schema *schema,
                           const struct wsp_fact *facts,
                           size_t facts_length,
                           struct wsp_case **the_case,
                           struct wsp_error **error);

// Makes a case with the same facts. Changing either leaves the other alone.
wsp_status wsp_case_copy(const struct wsp_case *the_case,
                         struct wsp_case **copy,
                         struct wsp_error **error);

// Copies the case as JSON text, as wsp_schema_name does a name. The text has names for numbers, so
// wsp_case_load reads it into any schema that has those names, in this or any later release.
wsp_status wsp_case_save(const struct wsp_case *the_case,
                         char *text,
                         size_t text_capacity,
                         size_t *text_length,
                         struct wsp_error **error);

// Makes a case from the text of wsp_case_save. It does not judge the history, but a name that the
// schema lacks is WSP_ERROR_MALFORMED, and so is an empty text. Both need the `formats` feature.
wsp_status wsp_case_load(const struct wsp_schema *schema,
                         const char *text,
                         size_t text_length,
                         struct wsp_case **the_case,
                         struct wsp_error **error);

// Frees a case.
void wsp_case_free(struct wsp_case *the_case);

// Adds a fact, given as the fields of a wsp_fact. It does not judge: any history loads, even one
// that is no longer authorized or leaves the case stuck. To check first, use wsp_solver_claim.
//
// It fails if a task would be both done and skipped, or done by two users. Stating a fact again
// changes nothing. With a flow, done tasks come in order, and to state one again is rework: it
// fails if the task cannot come next, or if a skip would leave no way to the end.
wsp_status wsp_case_apply(struct wsp_case *the_case,
                          uint32_t kind,
                          uint32_t task,
                          uint32_t user,
                          struct wsp_error **error);

// Takes a fact back, if it holds. With WSP_ANY_USER, WSP_FACT_DONE releases the task whoever did
// it, and WSP_FACT_EXCLUDED ends every exclusion from the task.
wsp_status wsp_case_retract(struct wsp_case *the_case,
                            uint32_t kind,
                            uint32_t task,
                            uint32_t user,
                            struct wsp_error **error);

// Reads out the whole state, and the `count` of its facts. Applying them in order to a new case
// replays it, also on a later schema that numbers tasks and users alike.
wsp_status wsp_case_facts(const struct wsp_case *the_case,
                          struct wsp_fact *facts,
                          size_t facts_capacity,
                          size_t *count,
                          struct wsp_error **error);

// Reads out the tasks that may come next, and their `count`. The optional `may_end` is set to 1 if
// the flow lets the case end here, and else to 0. Without a flow, those are the tasks that are
// neither done nor skipped, and the case may end when there is none.
wsp_status wsp_case_next(const struct wsp_case *the_case,
                         uint32_t *tasks,
                         size_t tasks_capacity,
                         size_t *count,
                         uint32_t *may_end,
                         struct wsp_error **error);

// May `user` do `task` now? Answers WSP_ALLOW only if the user is authorized, no constraint
// breaks, and the case can still be completed; else WSP_DENY or WSP_UNKNOWN, with the reason.
wsp_status wsp_solver_decide(struct wsp_solver *solver,
                             struct wsp_case *the_case,
                             uint32_t task,
                             uint32_t user,
                             struct wsp_answer *answer,
                             struct wsp_error **error);

// As wsp_solver_decide, and records the task as done if and only if the answer is WSP_ALLOW.
wsp_status wsp_solver_claim(struct wsp_solver *solver,
                            struct wsp_case *the_case,
                            uint32_t task,
                            uint32_t user,
                            struct wsp_answer *answer,
                            struct wsp_error **error);

// Lists in rising order the users who may do `task` now, and gives their `count`. Answers
// WSP_ALL_LISTED, or WSP_UNKNOWN if a limit cut the list short; those listed are still allowed.
wsp_status wsp_solver_work_list(struct wsp_solver *solver,
                                struct wsp_case *the_case,
                                uint32_t task,
                                struct wsp_answer *answer,
                                uint32_t *users,
                                size_t users_capacity,
                                size_t *count,
                                struct wsp_error **error);

// Lists the tasks that `user` may do now, as wsp_solver_work_list does users.
wsp_status wsp_solver_task_list(struct wsp_solver *solver,
                                struct wsp_case *the_case,
                                uint32_t user,
                                struct wsp_answer *answer,
                                uint32_t *tasks,
                                size_t tasks_capacity,
                                size_t *count,
                                struct wsp_error **error);

// Can the case still be completed? Answers as wsp_solver_solve does. The plan keeps the history,
// and has WSP_NONE for a skipped task.
wsp_status wsp_solver_solve_case(struct wsp_solver *solver,
                                 struct wsp_case *the_case,
                                 struct wsp_answer *answer,
                                 uint32_t *plan,
                                 size_t plan_capacity,
                                 struct wsp_error **error);

// Says in a sentence why `user` was denied `task`, given that WSP_DENY `answer`. It copies the
// text as wsp_schema_name does.
wsp_status wsp_schema_denial_text(const struct wsp_schema *schema,
                                  uint32_t task,
                                  uint32_t user,
                                  const struct wsp_answer *answer,
                                  char *text,
                                  size_t text_capacity,
                                  size_t *text_length,
                                  struct wsp_error **error);

// Says why a case is stuck. This and the other analyses take NULL for the case to ask about the
// schema itself, and make the optional `report` whenever they succeed.
//
// WSP_SATISFIABLE: it is not stuck, and the report has a plan. WSP_UNSATISFIABLE: the report has
// the causes of a minimal conflict, then the single changes that would end it. If a limit ended
// the search for those, the answer has its reason, and repairs may be missing.
wsp_status wsp_solver_explain(struct wsp_solver *solver,
                              const struct wsp_case *the_case,
                              struct wsp_answer *answer,
                              struct wsp_report **report,
                              struct wsp_error **error);

// Answers as wsp_solver_decide does, and needs a case. For WSP_REASON_CANNOT_COMPLETE, the report
// has what wsp_solver_explain would give once the request was granted, less the request itself. A
// limit may leave out repairs. For every other answer the report is empty.
wsp_status wsp_solver_why_not(struct wsp_solver *solver,
                              struct wsp_case *the_case,
                              uint32_t task,
                              uint32_t user,
                              struct wsp_answer *answer,
                              struct wsp_report **report,
                              struct wsp_error **error);

// Finds the users whose absence alone would leave no valid plan. WSP_SATISFIABLE: the report has
// them all, perhaps none. WSP_UNSATISFIABLE: there is no plan with nobody more absent.
wsp_status wsp_solver_critical_users(struct wsp_solver *solver,
                                     const struct wsp_case *the_case,
                                     struct wsp_answer *answer,
                                     struct wsp_report **report,
                                     struct wsp_error **error);

// Does a valid plan exist whichever `absences` further users are absent? Answers WSP_RESILIENT,
// or WSP_BLOCKED with a blocking set in the report, which is empty if there is no plan already.
wsp_status wsp_solver_resiliency(struct wsp_solver *solver,
                                 const struct wsp_case *the_case,
                                 uint32_t absences,
                                 struct wsp_answer *answer,
                                 struct wsp_report **report,
                                 struct wsp_error **error);

// Puts up to `most` distinct plans in the report. Answers WSP_ALL_LISTED or WSP_MORE_EXIST, so
// asking for one tells whether it is unique. With WSP_UNKNOWN the report has those found so far.
wsp_status wsp_solver_enumerate(struct wsp_solver *solver,
                                const struct wsp_case *the_case,
                                size_t most,
                                struct wsp_answer *answer,
                                struct wsp_report **report,
                                struct wsp_error **error);

// The findings, which live as long as the report, and their `count`. NULL has none.
const struct wsp_finding *wsp_report_findings(const struct wsp_report *report, size_t *count);

// The plans, which lie end to end and live as long as the report, and their `count`. NULL has
// none.
const uint32_t *wsp_report_plans(const struct wsp_report *report, size_t *count);

// Says one finding, counted from 0, in a sentence that uses the schema's names. It copies the
// text as wsp_schema_name does. The wording is for people, and may change.
wsp_status wsp_report_text(const struct wsp_report *report,
                           size_t finding,
                           char *text,
                           size_t text_capacity,
                           size_t *text_length,
                           struct wsp_error **error);

// Frees a report.
void wsp_report_free(struct wsp_report *report);

// Says that a case may start with a task, so that an audit can ask who is served. It changes no
// other answer, and a flow overrules it.
wsp_status wsp_builder_mark_starting(struct wsp_builder *builder,
                                     uint32_t task,
                                     struct wsp_error **error);

// Finds all that is wrong with the schema. Answers WSP_ALL_LISTED, or WSP_UNKNOWN if a limit ended
// the call. The audit then has what was found until then, and a finding for each check that is left.
wsp_status wsp_solver_audit(struct wsp_solver *solver,
                            struct wsp_answer *answer,
                            struct wsp_audit **audit,
                            struct wsp_error **error);

// The findings, which live as long as the audit, and their `count`. The gravest come first. NULL has
// none.
const struct wsp_audit_finding *wsp_audit_findings(const struct wsp_audit *audit,
                                                   size_t *count);

// Copies a text of one finding, as wsp_schema_name does. `line` counts its reasons or its repairs
// from 0, and is 0 for the other parts.
wsp_status wsp_audit_text(const struct wsp_audit *audit,
                          size_t finding,
                          uint32_t part,
                          uint32_t line,
                          char *text,
                          size_t text_capacity,
                          size_t *text_length,
                          struct wsp_error **error);

// Copies a list of numbers of one finding. `count` gets its length, even if it does not fit.
wsp_status wsp_audit_numbers(const struct wsp_audit *audit,
                             size_t finding,
                             uint32_t part,
                             uint32_t *numbers,
                             size_t numbers_capacity,
                             size_t *count,
                             struct wsp_error **error);

// Frees an audit.
void wsp_audit_free(struct wsp_audit *audit);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* WSP_H */
