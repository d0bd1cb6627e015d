// A small reference monitor for a database change. It grants a request only if the case can
// still be completed, and says why when a request or an absence would leave the case stuck.

#include "example.h"

#include <string.h>

enum { WRITE, REVIEW, DEPLOY, TASKS };
enum { ANN, BOB, CAT, USERS };

static const char *const tasks[TASKS] = {"write", "review", "deploy"};
static const char *const users[USERS] = {"ann", "bob", "cat"};

// One schema serves all threads and cases; each thread has a solver of its own.
static wsp_schema *schema;
static wsp_solver *solver;

static void build(void) {
    wsp_builder *builder = NULL;
    TRY(wsp_builder_new, TASKS, USERS, &builder);
    for (uint32_t task = 0; task < TASKS; task++) {
        TRY(wsp_builder_set_name, builder, WSP_TASK, task, tasks[task], strlen(tasks[task]));
    }
    for (uint32_t user = 0; user < USERS; user++) {
        TRY(wsp_builder_set_name, builder, WSP_USER, user, users[user], strlen(users[user]));
    }
    TRY(wsp_builder_authorize, builder, WRITE, LIST(ANN, BOB, CAT));
    TRY(wsp_builder_authorize, builder, REVIEW, LIST(ANN, BOB));
    TRY(wsp_builder_authorize, builder, DEPLOY, LIST(CAT));
    TRY(wsp_builder_add_separation, builder, LIST(WRITE), LIST(REVIEW), NULL);
    TRY(wsp_builder_add_separation, builder, LIST(WRITE), LIST(DEPLOY), NULL);
    TRY(wsp_builder_build, builder, &schema);
    wsp_builder_free(builder);

    TRY(wsp_solver_new, schema, &solver);
    TRY(wsp_solver_set_option, solver, WSP_OPTION_TIME_LIMIT_NS, 10000000000);
}

// Prints a report, and frees it.
static void show(wsp_report *report) {
    size_t count = 0;
    const wsp_finding *findings = wsp_report_findings(report, &count);
    for (size_t i = 0; i < count; i++) {
        const uint32_t kind = findings[i].kind;
        const int is_repair = kind == WSP_FINDING_REPAIR_DROP ||
                              kind == WSP_FINDING_REPAIR_AUTHORIZE ||
                              kind == WSP_FINDING_REPAIR_RETRACT;
        char text[512];
        TRY(wsp_report_text, report, i, text, sizeof text, NULL);
        printf("%s: %s\n", is_repair ? "repair" : "stuck", text);
    }
    wsp_report_free(report);
}

static void request(wsp_case *change, uint32_t task, uint32_t user) {
    wsp_answer answer;
    TRY(wsp_solver_claim, solver, change, task, user, &answer);
    printf("%s asks to %s: %s\n", users[user], tasks[task], wsp_verdict_name(answer.verdict));
    if (answer.verdict == WSP_DENY) {
        char why[512];
        TRY(wsp_schema_denial_text, schema, task, user, &answer, why, sizeof why, NULL);
        printf("%s: %s\n", wsp_reason_name(answer.reason), why);
    }
    if (answer.reason == WSP_REASON_CANNOT_COMPLETE) {
        wsp_report *report = NULL;
        TRY(wsp_solver_why_not, solver, change, task, user, &answer, &report);
        show(report);
    }
}

static void show_work_list(wsp_case *change, uint32_t task) {
    uint32_t list[USERS];
    size_t count = 0;
    wsp_answer answer;
    TRY(wsp_solver_work_list, solver, change, task, &answer, list, USERS, &count);
    printf("%s is open to:", tasks[task]);
    for (size_t i = 0; i < count; i++) {
        printf(" %s", users[list[i]]);
    }
    puts(answer.verdict == WSP_ALL_LISTED ? "" : " and perhaps others");
}

static void explain(const wsp_case *change) {
    wsp_answer answer;
    wsp_report *report = NULL;
    TRY(wsp_solver_explain, solver, change, &answer, &report);
    show(report);
}

// Between requests, a real monitor keeps this text in its database.
static wsp_case *store_and_reload(wsp_case *change) {
    char saved[1024];
    size_t length = 0;
    TRY(wsp_case_save, change, saved, sizeof saved, &length);
    wsp_case_free(change);
    printf("%s", saved);

    TRY(wsp_case_load, schema, saved, length, &change);
    return change;
}

int main(void) {
    build();
    wsp_case *change = NULL;
    TRY(wsp_case_new, schema, &change);

    request(change, WRITE, CAT); // Nobody would be left to deploy.
    request(change, WRITE, ANN);
    change = store_and_reload(change);
    request(change, REVIEW, ANN);
    show_work_list(change, REVIEW);

    TRY(wsp_case_apply, change, WSP_FACT_ABSENT, WSP_NONE, BOB);
    explain(change);
    TRY(wsp_case_retract, change, WSP_FACT_ABSENT, WSP_NONE, BOB);
    request(change, REVIEW, BOB);
    request(change, DEPLOY, CAT);

    wsp_case_free(change);
    wsp_solver_free(solver);
    wsp_schema_free(schema);
    return 0;
}
