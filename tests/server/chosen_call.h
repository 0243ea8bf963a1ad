/* Lets a test choose one call to fail. It writes the call's number, counted from then on, to the
 * file that an environment variable names. The file is removed when that call is reached. */
#ifndef TESTS_SERVER_CHOSEN_CALL_H
#define TESTS_SERVER_CHOSEN_CALL_H

#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct fault_text {
    char text[16];
} fault_text;

static inline fault_text read_fault(const char *variable) {
    fault_text fault = {""};
    const char *path = getenv(variable);
    int file = path ? open(path, O_RDONLY) : -1;
    if (file < 0)
        return fault;
    if (read(file, fault.text, sizeof fault.text - 1) < 0)
        abort();
    close(file);
    return fault;
}

static inline bool is_chosen_call(const char *variable, atomic_long *calls) {
    const char *path = getenv(variable);
    long chosen = strtol(read_fault(variable).text, NULL, 10);
    if (!path || chosen == 0 || ++*calls < chosen) {
        if (chosen == 0)
            *calls = 0;
        return false;
    }
    *calls = 0;
    unlink(path);
    return true;
}

#endif
