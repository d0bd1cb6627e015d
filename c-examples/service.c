// A reference monitor as a service has it: one wsp_monitor for all threads, asked by names, with
// the case kept as text in a store. Build it with -pthread.

#include "example.h"

#include <pthread.h>
#include <string.h>

// Passes a string as a pointer and a length.
#define TEXT(string) string, strlen(string)

// Two people request and get a quote, side by side. Then the manager of the requester approves.
#define POLICY(manager_of_ann)                                                                     \
    "version = 3\n"                                                                                \
    "flow = [{ parallel = ['request', 'quote'] }, 'approve', 'pay']\n"                             \
    "[users]\n"                                                                                    \
    "ann.manager = '" manager_of_ann "'\n"                                                         \
    "bob.manager = 'cat'\n"                                                                        \
    "cat = {}\n"                                                                                   \
    "dan = {}\n"                                                                                   \
    "[tasks]\n"                                                                                    \
    "request.grant = ['ann', 'bob']\n"                                                             \
    "quote.grant = ['ann', 'bob']\n"                                                               \
    "approve.grant = ['cat', 'dan']\n"                                                             \
    "pay.grant = ['bob']\n"                                                                        \
    "[[constraints]]\n"                                                                            \
    "name = 'four eyes'\n"                                                                         \
    "kind = 'separation'\n"                                                                        \
    "tasks = ['request', 'quote']\n"                                                               \
    "[[constraints]]\n"                                                                            \
    "name = 'own manager'\n"                                                                       \
    "kind = 'direct-manager'\n"                                                                    \
    "subordinate = 'request'\n"                                                                    \
    "superior = 'approve'\n"

static wsp_monitor *monitor;

// This stands for a row of a database. Its lock is never held while the monitor is asked.
struct row {
    char saved[4096];
    unsigned revision;
};
static struct row stored = {"{\"version\": 1, \"facts\": []}", 0};
static pthread_mutex_t store_lock = PTHREAD_MUTEX_INITIALIZER;

static struct row read_row(void) {
    pthread_mutex_lock(&store_lock);
    const struct row row = stored;
    pthread_mutex_unlock(&store_lock);
    return row;
}

// UPDATE cases SET saved = ?, revision = revision + 1 WHERE revision = ?
static int store_if_unchanged(const wsp_text *saved, unsigned revision) {
    if (saved->length >= sizeof stored.saved) {
        abort();
    }
    pthread_mutex_lock(&store_lock);
    const int is_unchanged = stored.revision == revision;
    if (is_unchanged) {
        memcpy(stored.saved, saved->start, saved->length + 1);
        stored.revision++;
    }
    pthread_mutex_unlock(&store_lock);
    return is_unchanged;
}

// Two requests that read the same case can both be allowed. So a change counts only if the case is
// still the one that was asked about, and is otherwise asked for again.
static wsp_answer ask(wsp_reply *reply, uint32_t request, const char *task, const char *user) {
    for (;;) {
        const struct row row = read_row();
        wsp_answer answer;
        TRY(wsp_monitor_ask_saved, monitor, request, WSP_FLAG_TEXT, TEXT(row.saved), TEXT(task),
            TEXT(user), &answer, reply);
        const wsp_text *changed = wsp_reply_part(reply, WSP_PART_DOCUMENT, NULL);
        if (changed == NULL || store_if_unchanged(changed, row.revision)) {
            return answer;
        }
    }
}

static void show(wsp_reply *reply, uint32_t request, const char *task, const char *user) {
    const wsp_answer answer = ask(reply, request, task, user);
    const wsp_text *why = wsp_reply_part(reply, WSP_PART_TEXT, NULL);
    printf("%s on %s: %s\n", user, task, wsp_verdict_name(answer.verdict));
    if (why != NULL) {
        printf("  %s: %s\n", wsp_reason_name(answer.reason), why->start);
    }
}

// The monitor does not look at warnings, and each may mean that too much is allowed.
static wsp_schema *load(const char *policy) {
    wsp_schema *schema = NULL;
    uint32_t warnings = 0;
    TRY(wsp_schema_load, TEXT("policy"), TEXT(policy), NULL, 0, &schema);
    TRY(wsp_schema_warning_count, schema, &warnings);
    if (warnings > 0) {
        abort();
    }
    return schema;
}

struct racer {
    pthread_t thread;
    const char *task;
    int has_won;
};

// Each thread has a reply of its own.
static void *assign_to_ann(void *argument) {
    struct racer *racer = argument;
    wsp_reply *reply = NULL;
    TRY(wsp_reply_new, &reply);
    racer->has_won = ask(reply, WSP_ASK_ASSIGN, racer->task, "ann").verdict == WSP_ALLOW;
    wsp_reply_free(reply);
    return NULL;
}

// Ann may have either task, but not both. Returns the one that she got.
static const char *race(void) {
    struct racer racers[] = {{.task = "request"}, {.task = "quote"}};
    for (size_t i = 0; i < 2; i++) {
        if (pthread_create(&racers[i].thread, NULL, assign_to_ann, &racers[i]) != 0) {
            abort();
        }
    }
    for (size_t i = 0; i < 2; i++) {
        pthread_join(racers[i].thread, NULL);
    }
    printf("racing claims allowed: %d of 2\n", racers[0].has_won + racers[1].has_won);
    return racers[racers[1].has_won].task;
}

int main(void) {
    wsp_reply *reply = NULL;
    wsp_schema *schema = load(POLICY("cat"));
    TRY(wsp_reply_new, &reply);
    TRY(wsp_monitor_new, schema, &monitor);
    TRY(wsp_monitor_set_option, monitor, WSP_OPTION_TIME_LIMIT_NS, 60000000000);
    wsp_schema_free(schema);

    ask(reply, WSP_ASK_UNASSIGN, race(), "ann");

    puts("-- An open claim counts until it is given up.");
    show(reply, WSP_ASK_ASSIGN, "request", "ann");
    show(reply, WSP_ASK_DECIDE, "quote", "ann");
    show(reply, WSP_ASK_DECIDE, "request", "bob");
    ask(reply, WSP_ASK_UNASSIGN, "request", "ann");
    show(reply, WSP_ASK_DECIDE, "quote", "ann");

    puts("-- The tasks are done.");
    show(reply, WSP_ASK_CLAIM, "request", "ann");
    show(reply, WSP_ASK_CLAIM, "quote", "bob");
    show(reply, WSP_ASK_CLAIM, "approve", "dan");
    show(reply, WSP_ASK_CLAIM, "approve", "cat");

    puts("-- Ann gets a new manager, and the approval stands.");
    schema = load(POLICY("dan"));
    TRY(wsp_monitor_swap, monitor, schema);
    wsp_schema_free(schema);
    show(reply, WSP_ASK_CLAIM, "pay", "bob");
    printf("the case may end: %s\n", wsp_verdict_name(ask(reply, WSP_ASK_MAY_END, "", "").verdict));

    wsp_reply_free(reply);
    wsp_monitor_free(monitor);
    return 0;
}
