/* A mirror's `timeout`, prepared queries and tokens, over shared memory and over TCP. */
#include "tests/client/lib/fixture.h"

#include <pthread.h>

static struct {
    pthread_t thread;
    ftree_lookup_options options;
    ftree_result result;
    ftree_error outcome;
} waiter;

static void *run_waiter(void *context) {
    ftree_mirror_lookup(mirror, "world", "cart", &waiter.options, &waiter.result, &waiter.outcome);
    return context;
}

static void start_waiting(ftree_time instant) {
    waiter.options = (ftree_lookup_options){.time = ftree_at(instant), .timeout = PATIENCE};
    ck_assert_int_eq(pthread_create(&waiter.thread, NULL, run_waiter, NULL), 0);
    pause_for(0.01);
}

static ftree_status finish_waiting(void) {
    pthread_join(waiter.thread, NULL);
    error = waiter.outcome;
    return error.status;
}

START_TEST(a_lookup_waits_for_its_frame_and_then_for_its_instant) {
    open_mirror((ftree_mirror_options){0});
    start_waiting(15);
    for (int stamp = 0; stamp <= 20; stamp += 10) {
        assert_ok(publish_x(client, "cart", "world", stamp, stamp, &error));
        pause_for(0.01);
    }
    assert_ok(finish_waiting());
    assert_near(waiter.result.transform.pose.translation.x, 15, 0);
}
END_TEST

START_TEST(a_wait_runs_out_as_the_daemons_does) {
    assert_ok(publish_x(client, "cart", "world", 1, 10, &error));
    open_mirror((ftree_mirror_options){0});
    ftree_lookup_options options = {.time = ftree_at(20), .timeout = 0.05};
    ftree_result result;
    ftree_error theirs;
    ftree_client_lookup(client, "world", "cart", &options, &result, &theirs);
    double start = seconds_now();
    assert_status(ftree_mirror_lookup(mirror, "world", "cart", &options, &result, &error),
                  FTREE_TIMEOUT);
    ck_assert_double_ge(seconds_now() - start, 0.05);
    ck_assert(error.cause == FTREE_TOO_NEW && error.newest == 10);
    ck_assert_str_eq(error.message, theirs.message);
    assert_status(ftree_mirror_lookup(mirror, "world", "cart", &options, &result, NULL),
                  FTREE_TIMEOUT);

    start_waiting(5); /* no write can be expected to bring the past back */
    assert_status(finish_waiting(), FTREE_TOO_OLD);
}
END_TEST

START_TEST(a_wait_ends_when_the_daemon_is_killed) {
    assert_ok(publish_x(client, "cart", "world", 1, 10, &error));
    open_mirror((ftree_mirror_options){0});
    start_waiting(20);
    test_daemon_stop(&server, SIGKILL);
    assert_status(finish_waiting(), FTREE_UNREACHABLE);
}
END_TEST

START_TEST(with_answer_offline_a_wait_outlasts_a_killed_daemon) {
    assert_ok(publish_x(client, "cart", "world", 1, 10, &error));
    open_mirror((ftree_mirror_options){.answer_offline = true});
    start_waiting(20);
    test_daemon_stop(&server, SIGKILL);
    restart(NULL, NULL);
    assert_ok(publish_x(client, "cart", "world", 2, 20, &error));
    assert_ok(finish_waiting());
    assert_near(waiter.result.transform.pose.translation.x, 2, 0);
    ck_assert(ftree_mirror_get_state(mirror, NULL).shared_memory == !over_tcp);
}
END_TEST

/* The query has two sources in "world". */
static void expect_xs(ftree_query *query, double first, double second) {
    ftree_pose poses[2];
    sync_mirror();
    assert_ok(ftree_query_read(query, NULL, poses, NULL, &error));
    ck_assert(poses[0].translation.x == first && poses[1].translation.x == second);
}

START_TEST(a_query_follows_changes_of_shape_and_restarts) {
    open_mirror((ftree_mirror_options){0});
    ftree_query *query;
    ftree_pose poses[2];
    assert_ok(ftree_mirror_prepare_query(mirror, "world", (const char *[]){"cart", "cup"}, 2,
                                         &query, &error));
    assert_status(
        ftree_query_read(query, &(ftree_lookup_options){.timeout = 0.01}, poses, NULL, &error),
        FTREE_TIMEOUT);
    for (int round = 0; round < 2; round++) {
        assert_ok(set_x(client, "cup", round ? "world" : "cart", 1, &error));
        assert_ok(publish_x(client, "cart", "world", 10, 1, &error));
        expect_xs(query, 10, round ? 1 : 11);
        assert_ok(publish_x(client, "cart", "world", 20, 2, &error));
        assert_ok(set_x(client, "cup", "cart", 2, &error));
        expect_xs(query, 20, 22);
        assert_ok(ftree_client_remove(client, "cup", false, NULL, &error));
        sync_mirror();
        assert_status(ftree_query_read(query, NULL, poses, NULL, &error), FTREE_UNKNOWN_FRAME);
        ck_assert_str_eq(error.name, "cup");
        restart(NULL, NULL);
    }
    ftree_query_destroy(query);
}
END_TEST

START_TEST(a_query_may_have_many_moving_links) {
    enum {
        LINKS = 300
    };
    static frame_name names[LINKS + 1] = {{"world"}};
    static const char *sources[LINKS];
    static ftree_pose poses[LINKS];
    for (size_t i = 0; i < LINKS; i++) {
        names[i + 1] = numbered("f", i);
        assert_ok(publish_x(client, sources[i] = names[i + 1].text, names[i].text, 1, 0, &error));
    }
    open_mirror((ftree_mirror_options){0});
    ftree_query *query;
    assert_ok(ftree_mirror_prepare_query(mirror, NULL, sources, LINKS, &query, &error));
    assert_ok(ftree_query_read(query, NULL, poses, NULL, &error));
    for (size_t i = 0; i < LINKS; i++)
        assert_near(poses[i].translation.x, (double)i + 1, 0);
    ftree_query_destroy(query);
}
END_TEST

START_TEST(the_read_token_is_enough_and_is_needed) {
    FILE *file = fopen(scratch("token"), "w");
    ck_assert(file && fputs("secret", file) >= 0 && fclose(file) == 0);
    restart(NULL, (const char *[]){"--read-token-file", scratch("token"), NULL});
    assert_status(ftree_mirror_open(&(ftree_mirror_options){.client.address = server.address},
                                    &mirror, &error),
                  FTREE_DENIED);
    open_mirror((ftree_mirror_options){.client.token = "secret"});
    ck_assert(ftree_mirror_get_state(mirror, NULL).shared_memory == !over_tcp);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {a_lookup_waits_for_its_frame_and_then_for_its_instant,
                            a_wait_runs_out_as_the_daemons_does,
                            a_wait_ends_when_the_daemon_is_killed,
                            with_answer_offline_a_wait_outlasts_a_killed_daemon,
                            a_query_follows_changes_of_shape_and_restarts,
                            a_query_may_have_many_moving_links,
                            the_read_token_is_enough_and_is_needed,
                            NULL};
    return mirror_suite("waits", tests);
}
