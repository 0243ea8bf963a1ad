/* With the default timeout, a frozen daemon is noticed early, and a slow reply is not mistaken for
 * one. The messages tell which rule ended a call, so nothing here measures speed. */
#include "proto/wire/probe.h"
#include "tests/client/lib/fixture.h"
#include "tests/client/lib/peer.h"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#define FROZEN "frozen or cut off"

static void reopen_with_default_timeout(const char *address) {
    ftree_client_close(client);
    assert_ok(ftree_client_open(&(ftree_client_options){address, .lazy = true}, &client, &error));
}

static void count_answer(void *count, const char *source, const ftree_result *result,
                         const ftree_error *failure) {
    (void)source, (void)result, (void)failure;
    ++*(int *)count;
}

static void subscribe(ftree_client *subscriber, int *answers) {
    await(ftree_client_step(subscriber, 0, &error) == FTREE_OK);
    assert_ok(ftree_client_subscribe(subscriber, "world", (const char *[]){"cart"}, 1, NULL,
                                     count_answer, answers, NULL, &error));
    await((ftree_client_step(subscriber, 0, NULL), *answers == 1));
}

/* ---- A frozen daemon ---- */

static ftree_client *connect_by_default(void) {
    ftree_client *made;
    await(ftree_client_open(&(ftree_client_options){.address = server.address}, &made, &error) ==
          FTREE_OK);
    return made;
}

START_TEST(each_kind_of_client_notices_a_frozen_daemon) {
    enum {
        WRITER,
        WAITER,
        SUBSCRIBER,
        NEWCOMER,
        KINDS
    };
    ftree_client *clients[KINDS];
    for (int i = 0; i < NEWCOMER; i++)
        clients[i] = connect_by_default();
    ftree_mirror_options lazy = {.client = {server.address, .lazy = true}};
    assert_ok(ftree_client_open(&lazy.client, &clients[NEWCOMER], &error));
    assert_ok(ftree_mirror_open(&lazy, &mirror, &error));
    sync_mirror();
    int answers = 0;
    subscribe(clients[SUBSCRIBER], &answers);
    freeze();

    ftree_result result;
    ftree_client_begin_pipeline(clients[WRITER]);
    set_x(clients[WRITER], "a", "world", 1, NULL);
    ftree_client_begin_pipeline(clients[WAITER]);
    ftree_client_lookup(clients[WAITER], NULL, "b", &(ftree_lookup_options){.timeout = 3600},
                        &result, NULL);
    ftree_error outcomes[KINDS] = {0};
    for (int failed = 0; failed < KINDS; pause_for(0.01))
        for (int i = failed = 0; i < KINDS; i++)
            if (outcomes[i].status == FTREE_OK || outcomes[i].status == FTREE_PENDING)
                ftree_client_step(clients[i], 0, &outcomes[i]);
            else
                failed++;
    for (int i = 0; i < KINDS; i++) {
        assert_status(outcomes[i].status, i == NEWCOMER ? FTREE_UNREACHABLE : FTREE_NO_REPLY);
        assert_says(outcomes[i].message, FROZEN);
    }
    await(!ftree_mirror_get_state(mirror, &error).connected);
    assert_says(error.message, FROZEN);

    kill(server.pid, SIGCONT);
    await((ftree_client_step(clients[SUBSCRIBER], 0, NULL), answers == 2));
    sync_mirror();
    for (int i = 0; i < KINDS; i++)
        ftree_client_close(clients[i]);
}
END_TEST

START_TEST(a_blocking_call_notices_it_too) {
    reopen_with_default_timeout(server.address);
    await(ftree_client_step(client, 0, &error) == FTREE_OK);
    freeze();
    assert_status(ftree_client_info(client, &(ftree_info){0}, &error), FTREE_NO_REPLY);
    assert_says(error.message, FROZEN);
    kill(server.pid, SIGCONT);
}
END_TEST

START_TEST(a_chosen_timeout_holds_for_a_subscriber) {
    ftree_client_close(client);
    client = open_client((ftree_client_options){.timeout = 1.2, .lazy = true});
    int answers = 0;
    subscribe(client, &answers);
    freeze();
    assert_status(ftree_client_step(client, PATIENCE, &error), FTREE_NO_REPLY);
    assert_says(error.message, "has not answered for 1.2 s");
    kill(server.pid, SIGCONT);
}
END_TEST

/* ---- A daemon that is alive ---- */

START_TEST(pings_do_not_end_a_step) {
    int answers = 0;
    subscribe(client, &answers);
    double start = seconds_now();
    assert_ok(ftree_client_step(client, 0.7, &error));
    ck_assert_double_ge(seconds_now() - start, 0.7);
    assert_ok(set_x(client, "cart", "world", 1, &error));
    await((ftree_client_step(client, 0, NULL), answers == 2));
}
END_TEST

static int accept_request(const test_peer *peer, char *request, ssize_t *size) {
    await((ftree_client_step(client, 0, NULL),
           poll(&(struct pollfd){peer->listener, POLLIN, 0}, 1, 0) == 1));
    int fd = accept4(peer->listener, NULL, NULL, SOCK_CLOEXEC);
    await((ftree_client_step(client, 0, NULL), (*size = recv(fd, request, 99, MSG_DONTWAIT)) > 0));
    return fd;
}

/* The test plays a daemon that takes 1.5 s over a write. The first release has no `revision`, and
 * answers nothing meanwhile. */
static void write_slowly(peer_bytes greeting, bool answers_probes) {
    test_peer peer = {0};
    peer_listen(&peer, 16);
    reopen_with_default_timeout(peer.address);
    char request[99];
    ssize_t size;
    int fd = accept_request(&peer, request, &size);
    send(fd, greeting.data, greeting.size, 0);
    await(ftree_client_step(client, 0, &error) == FTREE_OK);

    ftree_client_begin_pipeline(client);
    set_x(client, "a", "world", 1, NULL);
    for (double end = seconds_now() + 1.5; seconds_now() < end;) {
        assert_ok(ftree_client_step(client, 0.05, &error));
        if (!answers_probes)
            continue;
        int probe = accept_request(&peer, request, &size);
        ck_assert(is_probe(request, (size_t)size));
        send(probe, PROBE_REPLY, sizeof PROBE_REPLY - 1, 0);
        close(probe);
    }
    send(fd, "\x94\x01\x00\xc0\xc0", 5, 0);
    assert_ok(ftree_client_end_pipeline(client, &error));
    close(fd);
    close(peer.listener);
}

START_TEST(a_slow_reply_is_awaited_while_probes_are_answered) {
    write_slowly((peer_bytes)BYTES("\x94\x01\x00\xc0\x82\xa7version\xa1x\xa8revision\x00"), true);
}
END_TEST

START_TEST(a_daemon_of_the_first_release_is_not_probed) {
    write_slowly((peer_bytes)BYTES("\x94\x01\x00\xc0\x81\xa7version\xa1x"), false);
}
END_TEST

Suite *test_suite(void) {
    const TTest *both[] = {each_kind_of_client_notices_a_frozen_daemon, NULL};
    const TTest *tests[] = {a_blocking_call_notices_it_too,
                            a_chosen_timeout_holds_for_a_subscriber,
                            pings_do_not_end_a_step,
                            a_slow_reply_is_awaited_while_probes_are_answered,
                            a_daemon_of_the_first_release_is_not_probed,
                            NULL};
    Suite *suite = mirror_suite("silence", both);
    add_daemon_tests(suite, "calls", tests);
    return suite;
}
