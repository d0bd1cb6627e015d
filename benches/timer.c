// Replays the benchmark's requests from C: timer MODE POLICY REQUESTS. See src/parts/services.rs.
//
//   memory, saved   prints a verdict and nanoseconds for each request
//   allocations     prints how many the decisions of a second replay make, on cases in memory
//   threads         prints the decisions a second of one thread, and then of two
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier): the standard's name

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wsp.h>

enum { MOST_REQUESTS = 1 << 20, MOST_CASES = 1 << 16, ROUNDS = 15, ROUND_NS = 100000000 };

typedef struct {
    uint32_t request;
    size_t the_case;
    char task[32], user[48];
} request;

typedef struct {
    wsp_case_log *logs[MOST_CASES];
    long decisions;
} client;

static wsp_monitor *monitor;
static request requests[MOST_REQUESTS];
static size_t request_count, case_count;
static __thread long allocations;

// The linker's --wrap sends the library's allocations here.
// NOLINTBEGIN(bugprone-reserved-identifier)
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void *__wrap_malloc(size_t size) { return allocations++, __real_malloc(size); }
void *__wrap_calloc(size_t count, size_t size) { return allocations++, __real_calloc(count, size); }
void *__wrap_realloc(void *old, size_t size) { return allocations++, __real_realloc(old, size); }
// NOLINTEND(bugprone-reserved-identifier)

static void require(int condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "timer: cannot %s\n", what);
        exit(1);
    }
}

static long now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000L + time.tv_nsec;
}

static void read_requests(const char *path) {
    FILE *file = fopen(path, "r");
    require(file != NULL, "open the requests");
    char call[8], number[8];
    for (request *it = requests; fscanf(file, "%7s %7s %31s %47s", call, number, it->task, it->user) == 4; it++) {
        it->request = strcmp(call, "claim") == 0 ? WSP_ASK_CLAIM : WSP_ASK_DECIDE;
        it->the_case = strtoul(number, NULL, 10);
        case_count = it->the_case < case_count ? case_count : it->the_case + 1;
        require(++request_count < MOST_REQUESTS && case_count <= MOST_CASES, "hold the requests");
    }
    fclose(file);
}

static void start_cases(client *self) {
    for (size_t i = 0; i < case_count; i++) {
        wsp_case_log_free(self->logs[i]);
        require(wsp_case_log_new(monitor, &self->logs[i], NULL) == WSP_OK, "start a case");
    }
}

static uint32_t ask(client *self, const request *it) {
    wsp_answer answer;
    require(wsp_monitor_ask(monitor, it->request, 0, self->logs[it->the_case], it->task, strlen(it->task),
                            it->user, strlen(it->user), &answer, NULL, NULL) == WSP_OK,
            "ask");
    return answer.verdict;
}

static void time_in_memory(client *self) {
    start_cases(self);
    for (const request *it = requests; it < requests + request_count; it++) {
        long start = now();
        uint32_t verdict = ask(self, it);
        long elapsed = now() - start;
        printf("%s %ld\n", wsp_verdict_name(verdict), elapsed);
    }
}

// As Go and Java do, it words a denial and copies the text after a claim.
static void time_saved(void) {
    static char *texts[MOST_CASES];
    wsp_reply *reply = NULL;
    require(wsp_reply_new(&reply, NULL) == WSP_OK, "make a reply");
    for (const request *it = requests; it < requests + request_count; it++) {
        char **text = &texts[it->the_case];
        const char *saved = *text ? *text : "{\"version\": 1, \"facts\": []}\n";
        wsp_answer answer;
        long start = now();
        require(wsp_monitor_ask_saved(monitor, it->request, WSP_FLAG_TEXT, saved, strlen(saved), it->task,
                                      strlen(it->task), it->user, strlen(it->user), &answer, reply, NULL) == WSP_OK,
                "ask");
        const wsp_text *changed = wsp_reply_part(reply, WSP_PART_DOCUMENT, NULL);
        if (changed) {
            free(*text);
            *text = strdup(changed->start);
        }
        long elapsed = now() - start;
        printf("%s %ld\n", wsp_verdict_name(answer.verdict), elapsed);
    }
}

static void count_allocations(client *self) {
    long count = 0;
    for (int pass = 0; pass < 2; pass++) {
        start_cases(self);
        count = 0;
        for (const request *it = requests; it < requests + request_count; it++) {
            long before = allocations;
            ask(self, it);
            count += it->request == WSP_ASK_DECIDE ? allocations - before : 0;
        }
    }
    printf("%ld\n", count);
}

// Repeats the quick decisions that come next on cases that are half done. Searches would scale
// well whatever the threads shared, and so hide it.
static void *decide_for_a_round(void *argument) {
    client *self = argument;
    const request *half = requests + request_count / 2;
    long decisions = 0;
    for (long end = now() + ROUND_NS; now() < end;) {
        for (const request *it = half; it < half + 5 * case_count; it++) {
            if (it->request == WSP_ASK_DECIDE) {
                ask(self, it);
                decisions++;
            }
        }
    }
    self->decisions = decisions;
    return NULL;
}

// Gives each the best of its rounds, which take turns.
static void time_threads(client clients[2]) {
    for (int i = 0; i < 2; i++) {
        start_cases(&clients[i]);
        for (const request *it = requests; it < requests + request_count / 2; it++) {
            ask(&clients[i], it);
        }
    }
    request *half = requests + request_count / 2;
    for (request *it = half; it < half + 5 * case_count; it++) {
        request decision = *it;
        decision.request = WSP_ASK_DECIDE;
        it->request = ask(&clients[0], &decision) == WSP_ALLOW ? WSP_ASK_DECIDE : 0;
    }
    long best[2] = {0, 0};
    for (int round = 0; round < 2 * ROUNDS; round++) {
        pthread_t threads[2];
        int count = 1 + round % 2;
        long decisions = 0;
        for (int i = 0; i < count; i++) {
            require(pthread_create(&threads[i], NULL, decide_for_a_round, &clients[i]) == 0, "start a thread");
        }
        for (int i = 0; i < count; i++) {
            pthread_join(threads[i], NULL);
            decisions += clients[i].decisions;
        }
        best[count - 1] = decisions > best[count - 1] ? decisions : best[count - 1];
    }
    printf("%ld %ld\n", best[0] * (1000000000L / ROUND_NS), best[1] * (1000000000L / ROUND_NS));
}

int main(int argc, char **argv) {
    static client clients[2];
    wsp_schema *schema = NULL;
    require(argc == 4, "run without a mode, a policy and requests");
    require(wsp_schema_open(argv[2], strlen(argv[2]), &schema, NULL) == WSP_OK, "load the policy");
    require(wsp_monitor_new(schema, &monitor, NULL) == WSP_OK, "make a monitor");
    require(wsp_monitor_set_option(monitor, WSP_OPTION_TIME_LIMIT_NS, 60000000000U, NULL) == WSP_OK, "set a limit");
    read_requests(argv[3]);
    if (strcmp(argv[1], "memory") == 0) {
        time_in_memory(clients);
    } else if (strcmp(argv[1], "saved") == 0) {
        time_saved();
    } else if (strcmp(argv[1], "allocations") == 0) {
        count_allocations(clients);
    } else {
        time_threads(clients);
    }
    return 0;
}
