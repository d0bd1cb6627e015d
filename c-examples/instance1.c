// Instance 1 of Cohen, Crampton, Gagarin, Gutin and Jones, "Iterative Plan Construction for the
// Workflow Satisfiability Problem": solves it, then checks a plan that breaks a constraint.

#include "example.h"

enum { S1, S2, S3, S4, TASKS };
enum { U1, U2, U3, U4, U5, U6, USERS };

static wsp_schema *build(void) {
    wsp_builder *builder = NULL;
    TRY(wsp_builder_new, TASKS, USERS, &builder);
    TRY(wsp_builder_authorize, builder, S1, LIST(U1, U2));
    TRY(wsp_builder_authorize, builder, S2, LIST(U2, U3));
    TRY(wsp_builder_authorize, builder, S3, LIST(U2, U4, U5, U6));
    TRY(wsp_builder_authorize, builder, S4, LIST(U2, U4, U5, U6));
    TRY(wsp_builder_add_binding, builder, LIST(S1), LIST(S2), NULL);
    TRY(wsp_builder_add_separation, builder, LIST(S2), LIST(S3), NULL);
    TRY(wsp_builder_add_separation, builder, LIST(S3), LIST(S4), NULL);
    TRY(wsp_builder_add_separation, builder, LIST(S1), LIST(S4), NULL);

    wsp_schema *schema = NULL;
    TRY(wsp_builder_build, builder, &schema);
    wsp_builder_free(builder);
    return schema;
}

static void solve(const wsp_schema *schema) {
    wsp_solver *solver = NULL;
    TRY(wsp_solver_new, schema, &solver);

    // Pins keep some assignments; NULL, 0 would leave the solver free.
    const uint32_t pins[TASKS] = {WSP_NONE, WSP_NONE, U4, U5};
    uint32_t plan[TASKS];
    wsp_answer answer;
    TRY(wsp_solver_solve, solver, pins, TASKS, &answer, plan, TASKS);
    if (answer.verdict == WSP_SATISFIABLE) {
        for (unsigned task = 0; task < TASKS; task++) {
            printf("s%u: u%u\n", task + 1, (unsigned)plan[task] + 1);
        }
    }
    wsp_solver_free(solver);
}

static void check_plan(const wsp_schema *schema) {
    uint32_t flags = 0;
    wsp_report *report = NULL;
    TRY(wsp_schema_check, schema, LIST(U1, U2, U4, U5), &flags, &report);
    printf("u1 u2 u4 u5 is %s\n", flags & WSP_PLAN_ELIGIBLE ? "eligible" : "not eligible");

    size_t count = 0;
    const wsp_finding *findings = wsp_report_findings(report, &count);
    for (size_t i = 0; i < count; i++) {
        if (findings[i].kind == WSP_FINDING_BROKEN) {
            printf("it breaks constraint %u\n", (unsigned)findings[i].constraint);
        }
    }
    wsp_report_free(report);
}

int main(void) {
    wsp_schema *schema = build();
    solve(schema);
    check_plan(schema);
    wsp_schema_free(schema);
    return 0;
}
