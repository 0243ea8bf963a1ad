/* Runs the real frametreed as a child, for C tests and benchmarks. */
#ifndef TESTS_SUPPORT_DAEMON_H
#define TESTS_SUPPORT_DAEMON_H

#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct test_daemon {
    pid_t pid;
    char address[128];
} test_daemon;

/* Starts a daemon on `db` (NULL: in memory) and returns once it listens; aborts if it does not.
 * A zeroed `daemon` gets a free loopback port, and one that ran before gets its old address.
 * `flags` ends with NULL, or is NULL. The child dies with the calling thread. */
void test_daemon_start(test_daemon *daemon, const char *db, const char *const *flags);

/* Sends the signal and waits. Returns the exit status, or 128 plus the signal that ended it. */
int test_daemon_stop(test_daemon *daemon, int signal_number);

#ifdef __cplusplus
}
#endif

#endif
