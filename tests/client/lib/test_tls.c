/* The C client and the mirror over TLS. tests/server/test_tls.py tries bad certificates. */
#include "tests/client/lib/fixture.h"

#include <poll.h>
#include <unistd.h>

#define CERTIFICATE CERTIFICATES "/robot.crt"

static const char *const tls_flags[] = {"--tls-cert", CERTIFICATE, "--tls-key",
                                        CERTIFICATES "/robot.key", NULL};
static const ftree_client_options trusting = {.tls_ca = CERTIFICATE};

static void serve_tls(void) {
    snprintf(server.address, sizeof server.address, "tls:127.0.0.1:0");
    restart(NULL, tls_flags);
    ftree_client_close(client);
    client = open_client(trusting);
}

START_TEST(a_long_pipeline_is_answered_in_order) {
    enum {
        CALLS = 20000
    };
    static ftree_result results[CALLS];
    serve_tls();
    set_many(CALLS);
    ftree_client_begin_pipeline(client);
    for (size_t i = 0; i < CALLS; i++)
        ftree_client_lookup(client, "world", numbered("f", i).text, NULL, &results[i], NULL);
    assert_ok(ftree_client_end_pipeline(client, &error));
    size_t right = 0;
    for (size_t i = 0; i < CALLS; i++)
        right += results[i].transform.pose.translation.x == (double)i;
    ck_assert_uint_eq(right, CALLS);
}
END_TEST

/* A step happens only when poll says so. Data that stayed inside OpenSSL would stop this loop. */
START_TEST(an_event_loop_connects_and_gets_every_reply) {
    enum {
        CALLS = 3000
    };
    static ftree_result results[CALLS];
    serve_tls();
    set_many(1);
    freeze();
    ftree_client *looped = open_client((ftree_client_options){.tls_ca = CERTIFICATE, .lazy = true});
    ftree_client_begin_pipeline(looped);
    ftree_error last;
    for (size_t i = 0; i < CALLS; i++)
        ftree_client_lookup(looped, "world", "f0", NULL, &results[i], &last);
    await((ftree_client_step(looped, 0, NULL), !ftree_client_wants_write(looped)));
    kill(server.pid, SIGCONT);
    ck_assert_int_eq(last.status, FTREE_PENDING);
    while (last.status == FTREE_PENDING) {
        await_ready(ftree_client_fd(looped),
                    ftree_client_wants_write(looped) ? POLLIN | POLLOUT : POLLIN);
        ftree_client_step(looped, 0, NULL);
    }
    assert_ok(ftree_client_end_pipeline(looped, &error));
    ftree_client_close(looped);
}
END_TEST

START_TEST(a_client_and_a_mirror_outlast_a_restart) {
    serve_tls();
    set_many(20000);
    open_mirror((ftree_mirror_options){.client = trusting});
    ck_assert_double_eq(mirror_x("f19999"), 19999);
    restart(NULL, tls_flags);
    assert_ok(set_x(client, "a", "world", 7, &error));
    await(ftree_mirror_sync(mirror, PATIENCE, NULL) == FTREE_OK);
    ck_assert_double_eq(mirror_x("a"), 7);
}
END_TEST

START_TEST(a_replaced_ca_file_is_read_after_a_refusal) {
    serve_tls();
    const char *link = scratch("ca");
    ck_assert_int_eq(symlink(CERTIFICATES "/other.crt", link), 0);
    ftree_client *late = open_client((ftree_client_options){.tls_ca = link, .lazy = true});
    assert_status(set_x(late, "a", "world", 1, &error), FTREE_UNREACHABLE);
    assert_says(error.message, "is not accepted");
    ck_assert(unlink(link) == 0 && symlink(CERTIFICATE, link) == 0);
    set_x(late, "a", "world", 1, NULL);
    assert_ok(set_x(late, "a", "world", 1, &error));
    ftree_client_close(late);
}
END_TEST

Suite *test_suite(void) {
    return daemon_suite("tls", (const TTest *[]){a_long_pipeline_is_answered_in_order,
                                                 an_event_loop_connects_and_gets_every_reply,
                                                 a_client_and_a_mirror_outlast_a_restart,
                                                 a_replaced_ca_file_is_read_after_a_refusal, NULL});
}
