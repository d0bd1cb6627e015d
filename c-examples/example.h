// What the examples share. Build one against an installed library with:
//   cc -std=c99 instance1.c $(pkg-config --cflags --libs wsp)

#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <stdio.h>
#include <stdlib.h>
#include <wsp.h>

// Passes a list of numbers as a pointer and a length.
#define LIST(...)                                                                                  \
    (const uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t)

// Ends the program if a call failed. A server would deny the request and carry on: every handle
// stays usable.
static inline void check(wsp_status status, wsp_error **error) {
    if (status != WSP_OK) {
        (void)fprintf(stderr, "wsp: %s\n", wsp_error_message(*error, NULL));
        wsp_error_free(*error);
        exit(EXIT_FAILURE);
    }
}

// Calls a function with `error` as its last argument, and checks the status.
#define TRY(function, ...)                                                                         \
    do {                                                                                           \
        wsp_error *error = NULL;                                                                   \
        check(function(__VA_ARGS__, &error), &error);                                              \
    } while (0)

#endif
