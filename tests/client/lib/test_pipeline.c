/* Many calls in flight on one connection. */
#include "tests/client/lib/fixture.h"

START_TEST(a_deep_pipeline_answers_each_call_in_its_own_place) {
    enum {
        DEPTH = 20000
    };
    /* The daemon stops reading until the client does, so neither may wait for the other. */
    restart(NULL, (const char *[]){"--max-unsent-bytes", "64K", NULL});
    ftree_result *results = calloc(DEPTH, sizeof *results);
    ftree_client_begin_pipeline(client);
    for (int i = 0; i < DEPTH; i++) {
        assert_status(publish_x(client, "cart", "world", i, i, NULL), FTREE_PENDING);
        assert_status(ftree_client_lookup(client, NULL, "cart", NULL, &results[i], NULL),
                      FTREE_PENDING);
    }
    assert_ok(ftree_client_end_pipeline(client, &error));
    for (int i = 0; i < DEPTH; i++)
        assert_near(results[i].transform.pose.translation.x, i, 0);
    free(results);
}
END_TEST

START_TEST(large_requests_and_replies_pass_each_other) {
    enum {
        CLOUDS = 6,
        NUMBERS = 3 * 200000
    };
    restart(NULL, (const char *[]){"--max-unsent-bytes", "64K", NULL});
    assert_ok(set_x(client, "lidar", "world", 1, &error));
    double(*clouds)[NUMBERS] = calloc(CLOUDS, sizeof *clouds);
    ftree_points points[CLOUDS];
    ftree_client_begin_pipeline(client);
    for (int i = 0; i < CLOUDS; i++) {
        clouds[i][NUMBERS - 3] = i;
        points[i] = (ftree_points){.count = NUMBERS / 3, .in = clouds[i], .out = clouds[i]};
        ftree_client_transform(client, "world", "lidar", &points[i], NULL, NULL);
    }
    assert_ok(ftree_client_end_pipeline(client, &error));
    for (int i = 0; i < CLOUDS; i++)
        ck_assert(clouds[i][0] == 1 && clouds[i][NUMBERS - 3] == i + 1);
    free(clouds);
}
END_TEST

START_TEST(a_failure_spares_the_other_calls_and_the_first_is_returned) {
    ftree_error outcomes[4];
    ftree_result result;
    ftree_client_begin_pipeline(client);
    set_x(client, "a", "world", 1, &outcomes[0]);
    set_x(client, "world", "a", 1, &outcomes[1]);
    ftree_client_lookup(client, NULL, "none", NULL, &result, &outcomes[2]);
    set_x(client, "b", "a", 1, &outcomes[3]);
    assert_status(outcomes[0].status, FTREE_PENDING);
    assert_status(ftree_client_end_pipeline(client, &error), FTREE_CYCLE);
    ck_assert_str_eq(error.message, outcomes[1].message);
    assert_ok(outcomes[0].status);
    assert_status(outcomes[2].status, FTREE_UNKNOWN_FRAME);
    assert_ok(outcomes[3].status);
    assert_near(world_x("b"), 2, 0);

    ftree_client_begin_pipeline(client);
    assert_ok(ftree_client_end_pipeline(client, NULL));
}
END_TEST

START_TEST(a_call_that_cannot_be_queued_fails_the_pipeline_too) {
    ftree_client_begin_pipeline(client);
    assert_status(ftree_client_publish(client, NULL, 100001, NULL, NULL), FTREE_LIMIT);
    set_x(client, "a", "world", 1, NULL);
    assert_status(ftree_client_end_pipeline(client, &error), FTREE_LIMIT);
    assert_near(world_x("a"), 1, 0);
}
END_TEST

START_TEST(a_waiting_lookup_is_answered_after_the_write_behind_it) {
    ftree_result result;
    ftree_client_begin_pipeline(client);
    ftree_client_lookup(client, NULL, "late", &(ftree_lookup_options){.timeout = PATIENCE}, &result,
                        NULL);
    set_x(client, "late", "world", 4, NULL);
    assert_ok(ftree_client_end_pipeline(client, &error));
    assert_near(result.transform.pose.translation.x, 4, 0);
}
END_TEST

static void count_frame(void *context, const ftree_frame_info *info) {
    *(int *)context += info->frame.kind == FTREE_STATIC;
}

START_TEST(a_blocking_call_may_share_its_error_with_pipelined_ones) {
    ftree_result result;
    int frames = 0;
    ftree_client_begin_pipeline(client);
    set_x(client, "a", "world", 1, &error);
    ftree_client_lookup(client, NULL, "none", NULL, &result, &error);
    for (int i = 0; i < 2000; i++) /* so that the answers come in several parts */
        ftree_client_lookup(client, NULL, "a", NULL, &result, &error);
    assert_ok(ftree_client_frames(client, count_frame, &frames, &error));
    ck_assert_int_eq(frames, 1);
    assert_status(ftree_client_end_pipeline(client, &error), FTREE_UNKNOWN_FRAME);
}
END_TEST

START_TEST(a_lost_connection_ends_every_pending_call) {
    ftree_error write, read;
    ftree_result result;
    freeze();
    ftree_client_begin_pipeline(client);
    set_x(client, "a", "world", 1, &write);
    ftree_client_lookup(client, NULL, "a", NULL, &result, &read);
    assert_ok(ftree_client_step(client, 0, &error));
    test_daemon_stop(&server, SIGKILL);
    restart(NULL, NULL);
    assert_status(ftree_client_end_pipeline(client, &error), FTREE_NO_REPLY);
    ck_assert(write.status == FTREE_NO_REPLY && read.status == FTREE_NO_REPLY);
    assert_says(write.message, "may or may not");
    ck_assert_uint_eq(daemon_info().frames, 0);
}
END_TEST

START_TEST(closing_ends_pending_calls) {
    ftree_client_begin_pipeline(client);
    set_x(client, "a", "world", 1, &error);
    ftree_client_close(client);
    client = NULL;
    assert_status(error.status, FTREE_NO_REPLY);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {a_deep_pipeline_answers_each_call_in_its_own_place,
                            large_requests_and_replies_pass_each_other,
                            a_failure_spares_the_other_calls_and_the_first_is_returned,
                            a_call_that_cannot_be_queued_fails_the_pipeline_too,
                            a_waiting_lookup_is_answered_after_the_write_behind_it,
                            a_blocking_call_may_share_its_error_with_pipelined_ones,
                            a_lost_connection_ends_every_pending_call,
                            closing_ends_pending_calls,
                            NULL};
    return daemon_suite("pipeline", tests);
}
