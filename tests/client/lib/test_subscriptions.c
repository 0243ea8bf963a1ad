/* Subscriptions, which outlive connections. */
#include "tests/client/lib/fixture.h"

#include <poll.h>

/* The last answer that a subscription has heard. */
typedef struct listener {
    int answers;
    frame_name source;
    ftree_status status;
    ftree_form form;
    double x;
} listener;

static void hear(void *context, const char *source, const ftree_result *result,
                 const ftree_error *failure) {
    listener *self = context;
    self->answers++;
    snprintf(self->source.text, sizeof self->source.text, "%s", source);
    self->status = failure ? failure->status : FTREE_OK;
    self->x = result ? ftree_transform_to_affine(&result->transform).m[0][3] : NAN;
    self->form = result ? result->transform.form : FTREE_FORM_POSE;
}

static uint64_t follow(const char *source, const ftree_subscribe_options *options, listener *ear) {
    uint64_t id = 0;
    char copy[32]; /* the client must keep its own */
    snprintf(copy, sizeof copy, "%s", source);
    assert_ok(ftree_client_subscribe(client, "world", (const char *[]){copy}, 1, options, hear, ear,
                                     &id, &error));
    return id;
}

#define step_until(condition) await((ftree_client_step(client, 0.01, &error), (condition)))

START_TEST(a_subscription_hears_of_a_missing_frame_and_then_of_its_poses) {
    listener ear = {0};
    follow("cart", NULL, &ear);
    step_until(ear.answers == 1);
    assert_status(ear.status, FTREE_UNKNOWN_FRAME);

    ftree_client *writer = open_client((ftree_client_options){0});
    for (int i = 1; i <= 3; i++) {
        assert_ok(publish_x(writer, "cart", "world", i, i, &error));
        while (ear.x != i) {
            await_ready(ftree_client_fd(client), POLLIN);
            assert_ok(ftree_client_step(client, 0, &error));
        }
    }
    ck_assert_str_eq(ear.source.text, "cart");
    ftree_client_close(writer);
}
END_TEST

START_TEST(a_limited_rate_skips_states_and_ends_on_the_newest) {
    listener ear = {0};
    double start = seconds_now();
    follow("cart", &(ftree_subscribe_options){FTREE_COMMON, .matrix = true, .max_rate = 10}, &ear);
    for (int i = 1; i <= 100; i++)
        assert_ok(publish_x(client, "cart", "world", i, i, &error));
    step_until(ear.x == 100);
    ck_assert_double_le(ear.answers, 2 + 10 * (seconds_now() - start));
    ck_assert_int_eq(ear.form, FTREE_FORM_MATRIX);
}
END_TEST

START_TEST(null_sources_follow_frames_as_they_come) {
    listener ear = {0};
    assert_ok(ftree_client_subscribe(client, NULL, NULL, 0, NULL, hear, &ear, NULL, NULL));
    assert_ok(set_x(client, "a", "world", 1, &error));
    step_until(ear.answers == 2);
    assert_ok(set_x(client, "b", "a", 1, &error));
    step_until(ear.x == 2);
    ck_assert_str_eq(ear.source.text, "b");
}
END_TEST

START_TEST(nothing_is_heard_after_unsubscribe) {
    listener gone = {0}, kept = {0};
    uint64_t id = follow("a", NULL, &gone);
    follow("a", NULL, &kept);
    assert_ok(set_x(client, "a", "world", 1, &error));
    int answers = gone.answers;
    assert_ok(ftree_client_unsubscribe(client, id, &error));
    assert_ok(set_x(client, "a", "world", 2, &error));
    step_until(kept.x == 2);
    ck_assert_int_eq(gone.answers, answers);
    ck_assert_uint_eq(daemon_info().subscriptions, 1);
    assert_status(ftree_client_unsubscribe(client, id, &error), FTREE_INVALID);
}
END_TEST

START_TEST(subscriptions_and_their_ids_survive_restarts) {
    listener a = {0}, b = {0}, c = {0};
    uint64_t first = follow("a", NULL, &a), second = follow("b", NULL, &b);
    follow("c", NULL, &c);
    stop();
    step_until(error.status == FTREE_NO_REPLY);
    ck_assert_int_eq(ftree_client_fd(client), -1);
    assert_status(ftree_client_step(client, 0, &error), FTREE_UNREACHABLE);
    assert_ok(ftree_client_unsubscribe(client, first, &error));

    for (int round = 1; round <= 2; round++) {
        restart(NULL, NULL);
        ftree_client *writer = open_client((ftree_client_options){0});
        assert_ok(set_x(writer, "b", "world", round, &error));
        assert_ok(set_x(writer, "c", "world", -round, &error));
        step_until(b.x == round && c.x == -round);
        ftree_client_close(writer);
    }
    assert_ok(ftree_client_unsubscribe(client, second, &error));
    assert_ok(set_x(client, "c", "world", 9, &error));
    step_until(c.x == 9);
    ck_assert_uint_eq(daemon_info().subscriptions, 1);
}
END_TEST

START_TEST(a_refused_subscription_is_not_kept) {
    listener ear = {0};
    const ftree_subscribe_options bad[] = {{.time = FTREE_INSTANT}, {.max_rate = -1}};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_status(
            ftree_client_subscribe(client, NULL, NULL, 0, &bad[i], hear, &ear, NULL, NULL),
            FTREE_INVALID);
    assert_status(ftree_client_subscribe(client, NULL, (const char *[]){NULL}, 1, NULL, hear, &ear,
                                         NULL, &error),
                  FTREE_INVALID);
    restart(NULL, NULL);
    ck_assert_uint_eq(daemon_info().subscriptions, 0);
}
END_TEST

START_TEST(a_subscription_that_cannot_be_renewed_is_not_lost_in_silence) {
    listener ear = {0};
    uint64_t id = follow("a", NULL, &ear);
    follow("b", NULL, &ear);
    restart(NULL, (const char *[]){"--max-subscriptions", "1", NULL});
    step_until(error.status == FTREE_LIMIT);
    assert_ok(ftree_client_unsubscribe(client, id, &error));
    ck_assert_uint_eq(daemon_info().subscriptions, 1);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {a_subscription_hears_of_a_missing_frame_and_then_of_its_poses,
                            a_limited_rate_skips_states_and_ends_on_the_newest,
                            null_sources_follow_frames_as_they_come,
                            nothing_is_heard_after_unsubscribe,
                            subscriptions_and_their_ids_survive_restarts,
                            a_refused_subscription_is_not_kept,
                            a_subscription_that_cannot_be_renewed_is_not_lost_in_silence,
                            NULL};
    return daemon_suite("subscriptions", tests);
}
