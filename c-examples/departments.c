// An expense claim: approved within the claimant's department, and audited from outside it.

#include "example.h"

enum { CLAIM, APPROVE, AUDIT, TASKS };
enum { ANN, BOB, CAT, DAN, USERS };
enum { SALES, FINANCE };

static const char *const names[USERS] = {"ann", "bob", "cat", "dan"};

static wsp_schema *build(void) {
    wsp_builder *builder = NULL;
    TRY(wsp_builder_new, TASKS, USERS, &builder);
    TRY(wsp_builder_authorize, builder, CLAIM, LIST(ANN, BOB, CAT, DAN));
    TRY(wsp_builder_authorize, builder, APPROVE, LIST(BOB, DAN));
    TRY(wsp_builder_authorize, builder, AUDIT, LIST(ANN, CAT));

    uint32_t department = 0;
    TRY(wsp_builder_add_equivalence, builder, "department", 10,
        LIST(SALES, SALES, FINANCE, FINANCE), &department);
    TRY(wsp_builder_add_separation, builder, LIST(CLAIM), LIST(APPROVE), NULL);
    TRY(wsp_builder_add_same_class, builder, department, LIST(CLAIM), LIST(APPROVE), NULL);
    TRY(wsp_builder_add_different_class, builder, department, LIST(CLAIM), LIST(AUDIT), NULL);

    wsp_schema *schema = NULL;
    TRY(wsp_builder_build, builder, &schema);
    wsp_builder_free(builder);
    return schema;
}

int main(void) {
    wsp_schema *schema = build();
    wsp_solver *solver = NULL;
    TRY(wsp_solver_new, schema, &solver);
    wsp_schema_free(schema); // The solver keeps what it needs.

    for (uint32_t claimant = 0; claimant < USERS; claimant++) {
        const uint32_t pins[TASKS] = {claimant, WSP_NONE, WSP_NONE};
        uint32_t plan[TASKS];
        wsp_answer answer;
        TRY(wsp_solver_solve, solver, pins, TASKS, &answer, plan, TASKS);
        if (answer.verdict == WSP_SATISFIABLE) {
            printf("%s claims, %s approves, %s audits\n", names[claimant], names[plan[APPROVE]],
                   names[plan[AUDIT]]);
        } else if (answer.verdict == WSP_UNSATISFIABLE) {
            printf("a claim by %s cannot be completed\n", names[claimant]);
        }
    }
    wsp_solver_free(solver);
    return 0;
}
