/* The client in its caller's loop, which it must not hold up, even to connect. */
#include "tests/client/lib/fixture.h"
#include "tests/client/lib/peer.h"

#include <poll.h>
#include <unistd.h>

/* It has no timer, so the descriptor alone must show when a step is due. */
static ftree_status turn_loop(void) {
    short events = ftree_client_wants_write(client) ? POLLIN | POLLOUT : POLLIN;
    await_ready(ftree_client_fd(client), events);
    return ftree_client_step(client, 0, &error);
}

static void reopen_lazy(ftree_client_options options) {
    ftree_client_close(client);
    options.lazy = true;
    client = open_client(options);
}

static void note_x(void *x, const char *source, const ftree_result *result,
                   const ftree_error *failure) {
    (void)source, (void)failure;
    *(double *)x = result ? result->transform.pose.translation.x : NAN;
}

static uint64_t follow(const char *source, double *x) {
    uint64_t id = 0;
    assert_ok(ftree_client_subscribe(client, "world", &source, 1, NULL, note_x, x, &id, &error));
    return id;
}

/* Leaves the client connecting to a new daemon that is frozen. */
static void reconnect_to_frozen(const char *const *flags) {
    restart(NULL, flags);
    freeze();
    await(ftree_client_step(client, 0, &error) == FTREE_NO_REPLY);
    assert_status(ftree_client_step(client, 0, &error), FTREE_PENDING);
}

START_TEST(the_callers_own_loop_drives_a_pipeline) {
    enum {
        POINTS = 100000
    };
    double *cloud = calloc(POINTS, 3 * sizeof *cloud);
    ftree_points points = {.count = POINTS, .in = cloud, .out = cloud};
    ftree_error outcome;
    ftree_client_begin_pipeline(client);
    set_x(client, "lidar", "world", 1, NULL);
    ck_assert(ftree_client_wants_write(client));
    ftree_client_transform(client, NULL, "lidar", &points, NULL, &outcome);
    while (outcome.status == FTREE_PENDING)
        assert_ok(turn_loop());
    assert_ok(outcome.status);
    ck_assert(!ftree_client_wants_write(client) && cloud[3 * POINTS - 3] == 1);
    free(cloud);
}
END_TEST

START_TEST(neither_steps_nor_calls_wait_for_a_daemon_that_is_slow_to_greet) {
    double x = 0;
    follow("cart", &x);
    reconnect_to_frozen(NULL);
    assert_says(error.message, server.address);
    ftree_error outcomes[2];
    ftree_client_begin_pipeline(client);
    for (int i = 0; i < 2; i++)
        assert_status(set_x(client, "cart", "world", i + 1, &outcomes[i]), FTREE_PENDING);
    assert_status(ftree_client_step(client, 0.02, &error), FTREE_PENDING);
    ck_assert(!ftree_client_wants_write(client)); /* or the loop would spin */

    kill(server.pid, SIGCONT);
    while (turn_loop() == FTREE_PENDING) {
    }
    assert_ok(error.status);
    while (x != 2 || outcomes[1].status == FTREE_PENDING)
        assert_ok(turn_loop());
    assert_ok(ftree_client_end_pipeline(client, &error));
}
END_TEST

/* The kernel does not answer for a listener whose queue is full. */
START_TEST(a_host_that_does_not_answer_is_given_up_after_the_timeout) {
    test_peer peer = {0};
    peer_listen(&peer, 0);
    ftree_client *first =
        open_client((ftree_client_options){.address = peer.address, .lazy = true});
    assert_status(ftree_client_step(first, 0, &error), FTREE_PENDING);
    await_ready(peer.listener, POLLIN);

    reopen_lazy((ftree_client_options){.address = peer.address, .timeout = 1});
    double start = seconds_now();
    assert_status(ftree_client_step(client, 0, &error), FTREE_PENDING);
    await(ftree_client_step(client, 0, &error) != FTREE_PENDING);
    assert_status(error.status, FTREE_UNREACHABLE);
    assert_says(error.message, "timed out");
    ck_assert_double_ge(seconds_now() - start, 1);
    ck_assert_int_eq(ftree_client_fd(client), -1);
    ftree_client_close(first);
    close(peer.listener);
}
END_TEST

START_TEST(a_write_that_waited_in_vain_for_a_connection_is_known_not_to_be_made) {
    ftree_error write;
    reconnect_to_frozen(NULL);
    ftree_client_begin_pipeline(client);
    assert_status(set_x(client, "a", "world", 1, &write), FTREE_PENDING);
    test_daemon_stop(&server, SIGKILL);
    assert_status(ftree_client_end_pipeline(client, &error), FTREE_UNREACHABLE);
    assert_status(write.status, FTREE_UNREACHABLE);
}
END_TEST

START_TEST(a_write_is_held_until_the_subscriptions_are_renewed) {
    double x;
    uint64_t id = follow("a", &x);
    follow("b", &x);
    reconnect_to_frozen((const char *[]){"--max-subscriptions", "1", NULL});
    ftree_client_begin_pipeline(client);
    assert_status(set_x(client, "a", "world", 1, NULL), FTREE_PENDING);
    kill(server.pid, SIGCONT);
    assert_status(ftree_client_end_pipeline(client, &error), FTREE_LIMIT);
    assert_ok(ftree_client_unsubscribe(client, id, &error));
    ck_assert_uint_eq(daemon_info().frames, 0);
}
END_TEST

START_TEST(a_subscription_can_be_ended_at_any_stage_of_connecting) {
    double x;
    uint64_t first = follow("a", &x), second = follow("b", &x);
    follow("c", &x);
    reconnect_to_frozen(NULL);
    assert_ok(ftree_client_unsubscribe(client, first, &error));
    kill(server.pid, SIGCONT);
    assert_status(turn_loop(), FTREE_PENDING); /* greeted, and renewing */
    assert_ok(ftree_client_unsubscribe(client, second, &error));
    ck_assert_uint_eq(daemon_info().subscriptions, 1);
}
END_TEST

static void await_greeting(void) {
    kill(server.pid, SIGCONT);
    await_ready(ftree_client_fd(client), POLLIN);
}

/* Leaves the answer to `hello` unread, from a daemon that has restarted since. */
static void outlive_the_greeter(void) {
    await_greeting();
    restart(NULL, NULL);
}

START_TEST(an_attempt_that_was_left_half_done_fails_no_later_call) {
    reconnect_to_frozen(NULL);
    outlive_the_greeter();
    assert_ok(set_x(client, "a", "world", 1, &error));

    reconnect_to_frozen(NULL);
    outlive_the_greeter();
    ftree_client_begin_pipeline(client);
    set_x(client, "a", "world", 2, NULL);
    assert_ok(ftree_client_end_pipeline(client, &error));
    assert_near(world_x("a"), 2, 0);
}
END_TEST

START_TEST(the_end_of_a_pipeline_takes_its_held_calls_to_a_new_daemon) {
    double x = 0;
    follow("a", &x);
    reconnect_to_frozen(NULL);
    ftree_client_begin_pipeline(client);
    set_x(client, "a", "world", 3, NULL);
    outlive_the_greeter();
    assert_ok(ftree_client_end_pipeline(client, &error));
    while (x != 3)
        assert_ok(turn_loop());
}
END_TEST

START_TEST(the_step_that_connects_sends_the_held_calls) {
    reconnect_to_frozen(NULL);
    ftree_client_begin_pipeline(client);
    set_x(client, "a", "world", 1, NULL);
    kill(server.pid, SIGCONT);
    assert_ok(ftree_client_step(client, PATIENCE, &error));
    ck_assert(!ftree_client_wants_write(client));
}
END_TEST

START_TEST(a_held_lookups_wait_does_not_excuse_silence_while_connecting) {
    double x;
    ftree_result result;
    reopen_lazy((ftree_client_options){.timeout = 2});
    await(ftree_client_step(client, 0, &error) == FTREE_OK);
    follow("a", &x);
    reconnect_to_frozen(NULL);
    ftree_client_begin_pipeline(client);
    ftree_client_lookup(client, NULL, "a", &(ftree_lookup_options){.timeout = 3600}, &result, NULL);
    await_greeting();
    freeze();
    assert_status(ftree_client_end_pipeline(client, &error), FTREE_UNREACHABLE);
    assert_says(error.message, "has not answered for 2 s");
    kill(server.pid, SIGCONT);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {the_callers_own_loop_drives_a_pipeline,
                            neither_steps_nor_calls_wait_for_a_daemon_that_is_slow_to_greet,
                            a_host_that_does_not_answer_is_given_up_after_the_timeout,
                            a_write_that_waited_in_vain_for_a_connection_is_known_not_to_be_made,
                            a_write_is_held_until_the_subscriptions_are_renewed,
                            a_subscription_can_be_ended_at_any_stage_of_connecting,
                            an_attempt_that_was_left_half_done_fails_no_later_call,
                            the_end_of_a_pipeline_takes_its_held_calls_to_a_new_daemon,
                            the_step_that_connects_sends_the_held_calls,
                            a_held_lookups_wait_does_not_excuse_silence_while_connecting,
                            NULL};
    return daemon_suite("event loop", tests);
}
