/* A real daemon and a client of it for each test, and short ways to say the usual things. */
#ifndef TESTS_CLIENT_LIB_FIXTURE_H
#define TESTS_CLIENT_LIB_FIXTURE_H

#include "tests/support/daemon.h"
#include "tests/support/suite.h"

#include <frametree/frametree.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SECOND INT64_C(1000000000)
#define COUNT(array) (sizeof(array) / sizeof *(array))
/* Seconds to wait for what is sure to happen. */
#define PATIENCE 60

extern test_daemon server;
extern ftree_client *client;
extern ftree_mirror *mirror; /* NULL until open_mirror */
extern ftree_error error;
extern bool over_tcp; /* else `server` listens on a Unix socket */

/* A suite whose tests each start with `server` (in memory) and `client`. `tests` ends with NULL. */
Suite *daemon_suite(const char *name, const TTest *const *tests);
/* The same, but each test runs over TCP as well. */
Suite *mirror_suite(const char *name, const TTest *const *tests);
/* Adds tests like those of daemon_suite to a suite. */
void add_daemon_tests(Suite *suite, const char *name, const TTest *const *tests);

/* Stops the daemon if it runs, and starts it at the same address. */
void restart(const char *db, const char *const *flags);
void stop(void);
/* Returns once the daemon is frozen. SIGCONT thaws it. */
void freeze(void);
/* A file's path in a folder that goes when the test ends. It lasts until the next call. */
const char *scratch(const char *name);

ftree_client *open_client(ftree_client_options options);
void open_mirror(ftree_mirror_options options);
void sync_mirror(void);

double seconds_now(void);
void pause_for(double seconds);
#define await(condition)                                                                           \
    for (double end_ = seconds_now() + PATIENCE; !(condition); pause_for(0.002))                   \
    check_in_time(end_, #condition)
void check_in_time(double end, const char *condition);
/* `events` are those of poll. */
void await_ready(int fd, short events);

#define assert_status(call, expected) check_status(call, expected, __FILE__, __LINE__)
#define assert_ok(call) assert_status(call, FTREE_OK)
void check_status(ftree_status status, ftree_status expected, const char *file, int line);
#define assert_says(text, part) ck_assert_msg(strstr(text, part), "\"%s\" lacks \"%s\"", text, part)

typedef struct frame_name {
    char text[32];
} frame_name;
frame_name numbered(const char *prefix, size_t number);

/* A shift along x. */
ftree_transform shift(double x);
ftree_status set_x(ftree_client *writer, const char *frame, const char *parent, double x,
                   ftree_error *outcome);
ftree_status publish_x(ftree_client *writer, const char *frame, const char *parent, double x,
                       ftree_time stamp, ftree_error *outcome);
/* The frames f0, f1... under "world", each shifted by its number. */
void set_many(size_t count);
/* The x of the frame's latest world pose, which must exist. */
double world_x(const char *frame);
double mirror_x(const char *frame);
ftree_info daemon_info(void);

#endif
