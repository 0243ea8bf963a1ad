/* Host names. This file replaces getaddrinfo with one that never asks a name server: each name is
 * the test's daemon, and a lookup ends only when the test allows it. */
#include "tests/client/lib/fixture.h"

#include <dlfcn.h>
#include <netdb.h>
#include <poll.h>
#include <semaphore.h>
#include <stdatomic.h>

static sem_t permits;
static atomic_int lookups, finished;
static char daemon_host[64];

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
__attribute__((visibility("default"))) int getaddrinfo(const char *host, const char *port,
                                                       const struct addrinfo *hints,
                                                       struct addrinfo **found) {
    __typeof__(getaddrinfo) *real;
    *(void **)&real = dlsym(RTLD_NEXT, "getaddrinfo");
    struct addrinfo numeric = *hints;
    numeric.ai_flags |= AI_NUMERICHOST;
    if (hints->ai_flags & AI_NUMERICHOST)
        return real(host, port, &numeric, found);
    lookups++;
    sem_wait(&permits);
    int outcome = real(strcmp(host, "robot.test") == 0 ? daemon_host : host, port, &numeric, found);
    finished++;
    return outcome;
}

static const char *address_of(const char *host) {
    static char address[128];
    stop();
    server = (test_daemon){0};
    restart(NULL, NULL);
    const char *port = strrchr(server.address, ':');
    snprintf(daemon_host, sizeof daemon_host, "%.*s", (int)(port - server.address), server.address);
    snprintf(address, sizeof address, "%s%s", host, port);
    sem_init(&permits, 0, 0);
    lookups = finished = 0;
    return address;
}

static void reopen_lazy(const char *host, double timeout) {
    ftree_client_close(client);
    client =
        open_client((ftree_client_options){address_of(host), .timeout = timeout, .lazy = true});
}

START_TEST(steps_and_pipelined_calls_go_on_during_a_lookup) {
    reopen_lazy("robot.test", PATIENCE);
    ftree_error write;
    ftree_client_begin_pipeline(client);
    assert_status(set_x(client, "a", "world", 1, &write), FTREE_PENDING);
    assert_status(ftree_client_step(client, 0.02, &error), FTREE_PENDING);
    struct pollfd watched = {ftree_client_fd(client), POLLIN, 0};
    ck_assert(watched.fd >= 0 && poll(&watched, 1, 0) == 0 && !ftree_client_wants_write(client));

    sem_post(&permits);
    while (write.status == FTREE_PENDING) { /* The descriptor alone shows when a step is due. */
        await_ready(ftree_client_fd(client),
                    ftree_client_wants_write(client) ? POLLIN | POLLOUT : POLLIN);
        ftree_client_step(client, 0, NULL);
    }
    assert_ok(ftree_client_end_pipeline(client, &error));
    assert_near(world_x("a"), 1, 0);
}
END_TEST

START_TEST(an_unknown_host_is_named) {
    reopen_lazy("typo.test", PATIENCE);
    sem_post(&permits);
    assert_status(set_x(client, "a", "world", 1, &error), FTREE_UNREACHABLE);
    assert_says(error.message, "cannot find the host of typo.test:");
    ck_assert_int_eq(ftree_client_fd(client), -1);
}
END_TEST

START_TEST(a_lookup_that_is_too_slow_serves_a_later_attempt) {
    reopen_lazy("robot.test", 0.1);
    for (int i = 0; i < 3; i++) {
        assert_status(set_x(client, "a", "world", 1, &error), FTREE_UNREACHABLE);
        assert_says(error.message, "resolving its name timed out");
    }
    await(lookups > 0);
    ck_assert_int_eq(lookups, 1);
    for (int i = 0; i < 1000; i++)
        sem_post(&permits);
    await(ftree_client_step(client, 0, &error) == FTREE_OK);
}
END_TEST

START_TEST(closing_does_not_wait_for_a_lookup) {
    ftree_client_options options = {address_of("robot.test"), .lazy = true};
    open_mirror((ftree_mirror_options){.client = options});
    ftree_client *other = open_client(options);
    assert_status(ftree_client_step(other, 0, &error), FTREE_PENDING);
    await(lookups == 2);
    ftree_client_close(other);
    ftree_mirror_close(mirror);
    mirror = NULL;
    sem_post(&permits);
    sem_post(&permits);
    await(finished == 2);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        steps_and_pipelined_calls_go_on_during_a_lookup, an_unknown_host_is_named,
        a_lookup_that_is_too_slow_serves_a_later_attempt, closing_does_not_wait_for_a_lookup, NULL};
    return daemon_suite("resolving", tests);
}
