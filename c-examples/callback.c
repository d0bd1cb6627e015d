// A rule that no built-in constraint states: over a week of shifts, nobody works more than a
// given number in a row.

#include "example.h"

enum { SHIFTS = 7 };
enum { ANN, BOB, USERS };

typedef struct {
    size_t longest_run;
} rest_rule;

// The pattern has equal numbers where the user is the same, and 0 where there is no user yet.
static uint32_t gets_rest(void *context, const uint8_t *pattern, size_t length) {
    const rest_rule *rule = context;
    size_t run = 1;
    for (size_t shift = 1; shift < length; shift++) {
        run = pattern[shift] != 0 && pattern[shift] == pattern[shift - 1] ? run + 1 : 1;
        if (run > rule->longest_run) {
            return WSP_REJECT;
        }
    }
    return WSP_ACCEPT;
}

static wsp_schema *build(size_t longest_run) {
    wsp_builder *builder = NULL;
    TRY(wsp_builder_new, SHIFTS, USERS, &builder);
    for (uint32_t shift = 0; shift < SHIFTS; shift++) {
        TRY(wsp_builder_authorize, builder, shift, LIST(ANN));
    }
    TRY(wsp_builder_authorize, builder, 2, LIST(BOB));
    TRY(wsp_builder_authorize, builder, 5, LIST(BOB));

    rest_rule *rule = malloc(sizeof *rule);
    if (rule == NULL) {
        exit(EXIT_FAILURE);
    }
    rule->longest_run = longest_run;
    // The library now owns the rule, and calls free() on it even if this call fails.
    TRY(wsp_builder_add_callback, builder, LIST(0, 1, 2, 3, 4, 5, 6), gets_rest, rule, free,
        WSP_CALLBACK_PARTIAL | WSP_CALLBACK_THREAD_SAFE, NULL);

    wsp_schema *schema = NULL;
    TRY(wsp_builder_build, builder, &schema);
    wsp_builder_free(builder);
    return schema;
}

int main(void) {
    for (size_t longest_run = 1; longest_run <= 2; longest_run++) {
        wsp_schema *schema = build(longest_run);
        wsp_solver *solver = NULL;
        TRY(wsp_solver_new, schema, &solver);

        uint32_t plan[SHIFTS];
        wsp_answer answer;
        TRY(wsp_solver_solve, solver, NULL, 0, &answer, plan, SHIFTS);
        printf("at most %zu in a row:", longest_run);
        for (size_t shift = 0; answer.verdict == WSP_SATISFIABLE && shift < SHIFTS; shift++) {
            printf(" %s", plan[shift] == ANN ? "ann" : "bob");
        }
        puts(answer.verdict == WSP_UNSATISFIABLE ? " impossible" : "");

        wsp_solver_free(solver);
        wsp_schema_free(schema);
    }
    return 0;
}
