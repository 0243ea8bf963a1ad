#include "tests/client/lib/fixture.h"

#include <ftw.h>
#include <poll.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

test_daemon server;
ftree_client *client;
ftree_mirror *mirror;
ftree_error error;
bool over_tcp;
static char folder[64];

/* ---- Lifetime ---- */

static void set_up(void) {
    unsetenv("FRAMETREE_TOKEN");
    unsetenv("FRAMETREE_TOKEN_FILE");
    server = (test_daemon){0};
    strcpy(folder, "/tmp/frametree-test-XXXXXX"); /* NOLINT: it fits */
    ck_assert_ptr_nonnull(mkdtemp(folder));
    /* Another process could take a TCP port while the daemon restarts. That cannot happen at an
     * address of the loopback network that is this process's own. */
    unsigned id = (unsigned)getpid();
    if (over_tcp)
        snprintf(server.address, sizeof server.address, "127.%u.%u.%u:0", 1 + (id >> 16),
                 id >> 8 & 255, id & 255);
    else
        snprintf(server.address, sizeof server.address, "unix:%s", scratch("socket"));
    test_daemon_start(&server, NULL, NULL);
    client = open_client((ftree_client_options){0});
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void tear_down(void) {
    ftree_mirror_close(mirror);
    ftree_client_close(client);
    mirror = NULL;
    over_tcp = false;
    stop();
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static void add_case(Suite *suite, const char *name, SFun prepare, const TTest *const *tests) {
    TCase *cases = tcase_create(name);
    tcase_add_checked_fixture(cases, prepare, tear_down);
    for (; *tests; tests++)
        tcase_add_test(cases, *tests);
    suite_add_tcase(suite, cases);
}

void add_daemon_tests(Suite *suite, const char *name, const TTest *const *tests) {
    add_case(suite, name, set_up, tests);
}

Suite *daemon_suite(const char *name, const TTest *const *tests) {
    Suite *suite = suite_create(name);
    add_daemon_tests(suite, name, tests);
    return suite;
}

static void set_up_tcp(void) {
    over_tcp = true;
    set_up();
}

Suite *mirror_suite(const char *name, const TTest *const *tests) {
    Suite *suite = daemon_suite(name, tests);
    add_case(suite, "over TCP", set_up_tcp, tests);
    return suite;
}

void stop(void) {
    if (server.pid)
        ck_assert_int_eq(test_daemon_stop(&server, SIGTERM), 0);
}

void restart(const char *db, const char *const *flags) {
    stop();
    test_daemon_start(&server, db, flags);
}

void freeze(void) {
    ck_assert_int_eq(kill(server.pid, SIGSTOP), 0);
    ck_assert_int_eq(waitpid(server.pid, NULL, WUNTRACED), server.pid);
}

const char *scratch(const char *name) {
    static char path[100];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

static void fill_in(ftree_client_options *options) {
    options->address = options->address ? options->address : server.address;
    options->timeout = options->timeout != 0 ? options->timeout : PATIENCE;
}

ftree_client *open_client(ftree_client_options options) {
    ftree_client *made;
    fill_in(&options);
    assert_ok(ftree_client_open(&options, &made, &error));
    return made;
}

void open_mirror(ftree_mirror_options options) {
    ftree_mirror_close(mirror);
    fill_in(&options.client);
    assert_ok(ftree_mirror_open(&options, &mirror, &error));
}

void sync_mirror(void) {
    assert_ok(ftree_mirror_sync(mirror, PATIENCE, &error));
}

/* ---- Checks ---- */

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void pause_for(double seconds) {
    struct timespec left = {(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)};
    while (nanosleep(&left, &left) != 0) {
    }
}

void await_ready(int fd, short events) {
    ck_assert_int_eq(poll(&(struct pollfd){fd, events, 0}, 1, PATIENCE * 1000), 1);
}

void check_in_time(double end, const char *condition) {
    if (seconds_now() > end)
        ck_abort_msg("it never came true that %s", condition);
}

void check_status(ftree_status status, ftree_status expected, const char *file, int line) {
    if (status != expected)
        ck_abort_msg("%s:%d: %s, not %s (the last error: %s)", file, line,
                     ftree_status_name(status), ftree_status_name(expected), error.message);
}

/* ---- Frames ---- */

frame_name numbered(const char *prefix, size_t number) {
    frame_name name;
    snprintf(name.text, sizeof name.text, "%s%zu", prefix, number);
    return name;
}

ftree_transform shift(double x) {
    return ftree_rigid((ftree_pose){{x, 0, 0}, ftree_quat_identity()});
}

ftree_status set_x(ftree_client *writer, const char *frame, const char *parent, double x,
                   ftree_error *outcome) {
    ftree_frame definition = {frame, parent, .transform = shift(x)};
    return ftree_client_set(writer, &definition, 1, NULL, outcome);
}

ftree_status publish_x(ftree_client *writer, const char *frame, const char *parent, double x,
                       ftree_time stamp, ftree_error *outcome) {
    ftree_sample sample = {frame, parent, shift(x), true, stamp};
    return ftree_client_publish(writer, &sample, 1, NULL, outcome);
}

void set_many(size_t count) {
    ftree_client_begin_pipeline(client);
    for (size_t i = 0; i < count; i++)
        set_x(client, numbered("f", i).text, "world", (double)i, NULL);
    assert_ok(ftree_client_end_pipeline(client, &error));
}

double world_x(const char *frame) {
    ftree_result result;
    assert_ok(ftree_client_lookup(client, NULL, frame, NULL, &result, &error));
    return result.transform.pose.translation.x;
}

double mirror_x(const char *frame) {
    ftree_result result;
    assert_ok(ftree_mirror_lookup(mirror, NULL, frame, NULL, &result, &error));
    return result.transform.pose.translation.x;
}

ftree_info daemon_info(void) {
    ftree_info info;
    assert_ok(ftree_client_info(client, &info, &error));
    return info;
}
