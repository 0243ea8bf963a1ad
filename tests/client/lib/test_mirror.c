/* A mirror's life: its snapshot, its state, and how it catches up. */
#include "tests/client/lib/fixture.h"
#include "tests/client/lib/peer.h"

#include <pthread.h>
#include <semaphore.h>

static ftree_status look(const char *source, double max_age) {
    ftree_result result;
    return ftree_mirror_lookup(mirror, NULL, source, &(ftree_lookup_options){.max_age = max_age},
                               &result, &error);
}

static bool is_connected(void) {
    return ftree_mirror_get_state(mirror, NULL).connected;
}

typedef struct census {
    size_t frames, samples;
} census;

static void count_frame(void *context, const ftree_frame_info *info) {
    census *self = context;
    self->frames++;
    self->samples += info->samples;
}

static ftree_status count_frames(void *context, const ftree_tree *tree, ftree_error *outcome) {
    (void)outcome;
    ftree_tree_frames(tree, count_frame, context);
    return FTREE_OK;
}

static census take_census(void) {
    census result = {0};
    assert_ok(ftree_mirror_read(mirror, count_frames, &result, &error));
    return result;
}

/* Samples whose x is their stamp. */
static void publish_run(const char *frame, ftree_time first, size_t count) {
    ftree_sample *samples = calloc(count, sizeof *samples);
    for (size_t i = 0; i < count; i++) {
        ftree_time stamp = first + (ftree_time)i;
        samples[i] = (ftree_sample){frame, "world", shift((double)stamp), true, stamp};
    }
    assert_ok(ftree_client_publish(client, samples, count, NULL, &error));
    free(samples);
}

/* ---- Following ---- */

START_TEST(a_mirror_opens_with_the_history_and_follows_unasked) {
    publish_run("cart", 0, 10);
    setenv("FRAMETREE_SERVER", server.address, 1);
    assert_ok(ftree_mirror_open(NULL, &mirror, NULL));
    ftree_result result;
    assert_ok(ftree_mirror_lookup(mirror, "world", "cart",
                                  &(ftree_lookup_options){.time = ftree_at(4)}, &result, NULL));
    assert_near(result.transform.pose.translation.x, 4, 0);
    ftree_mirror_state state = ftree_mirror_get_state(mirror, &error);
    ck_assert(state.connected && state.updates == 1 && state.age >= 0 && error.status == FTREE_OK);
    ck_assert(state.shared_memory == !over_tcp);

    publish_run("cart", 10, 1);
    await(mirror_x("cart") == 10);
    await(ftree_mirror_get_state(mirror, NULL).updates == 2);
}
END_TEST

static void *publish_soon(void *context) {
    usleep(50000);
    publish_run("cart", 1, 1);
    return context;
}

START_TEST(a_wait_ends_at_the_next_update_or_at_its_timeout) {
    publish_run("cart", 0, 1);
    open_mirror((ftree_mirror_options){0});
    uint64_t seen = ftree_mirror_wait(mirror, 0, INFINITY).updates;
    ck_assert_uint_eq(ftree_mirror_wait(mirror, seen, 0.03).updates, seen);

    pthread_t writer;
    ck_assert_int_eq(pthread_create(&writer, NULL, publish_soon, NULL), 0);
    ck_assert_uint_gt(ftree_mirror_wait(mirror, seen, INFINITY).updates, seen);
    assert_near(mirror_x("cart"), 1, 0);
    pthread_join(writer, NULL);
}
END_TEST

START_TEST(a_snapshot_of_many_messages_is_whole_when_the_mirror_opens) {
    set_many(30000);
    publish_run("cart", 0, 100000);
    publish_run("bird", 0, 50000);
    open_mirror((ftree_mirror_options){0});
    census copy = take_census();
    ck_assert(copy.frames == 30003 && copy.samples == 150000);
    assert_near(mirror_x("f29999"), 29999, 0);

    publish_run("cart", 100000, 5); /* a full history drops its oldest */
    sync_mirror();
    ck_assert_uint_eq(take_census().samples, 150000);
    assert_near(mirror_x("cart"), 100004, 0);
}
END_TEST

START_TEST(more_removals_than_a_message_holds_become_a_new_snapshot) {
    set_many(100001);
    assert_ok(set_x(client, "kept", "elsewhere", 1, &error));
    open_mirror((ftree_mirror_options){0});
    assert_ok(ftree_client_remove(client, "world", true, NULL, &error));
    sync_mirror();
    ck_assert_uint_eq(take_census().frames, 2);
    assert_near(mirror_x("kept"), 1, 0);
}
END_TEST

START_TEST(a_partial_mirror_holds_its_frames_and_their_ancestors_only) {
    open_mirror((ftree_mirror_options){.frames = (const char *[]){"/cup"}, .frame_count = 1});
    assert_status(look("cup", 0), FTREE_UNKNOWN_FRAME);
    ck_assert_str_eq(error.message, "there is no frame 'cup'");
    set_many(10);
    assert_ok(set_x(client, "cup", "f3", 1, &error));
    sync_mirror();
    ck_assert(take_census().frames == 3 && mirror_x("cup") == 4);
    assert_status(look("f5", 0), FTREE_UNKNOWN_FRAME);
    assert_says(error.message, "the mirror holds only");

    uint64_t updates = ftree_mirror_get_state(mirror, NULL).updates;
    assert_ok(set_x(client, "f5", "world", 50, &error));
    sync_mirror();
    ck_assert_uint_eq(ftree_mirror_get_state(mirror, NULL).updates, updates);

    assert_ok(set_x(client, "cup", "f5", 1, &error));
    sync_mirror();
    ck_assert(take_census().frames == 3 && mirror_x("cup") == 51);
}
END_TEST

START_TEST(max_age_counts_from_the_samples_arrival_at_the_daemon) {
    publish_run("cart", 0, 1);
    pause_for(0.2);
    open_mirror((ftree_mirror_options){0});
    assert_status(look("cart", 0.15), FTREE_STALE);
    assert_ok(look("cart", 3600));
    await((publish_run("cart", 1, 1), sync_mirror(), look("cart", 0.15) == FTREE_OK));
}
END_TEST

/* ---- Falling behind ---- */

static struct {
    sem_t inside, may_leave;
    pthread_t thread;
} holder;

static ftree_status hold(void *context, const ftree_tree *tree, ftree_error *outcome) {
    (void)context, (void)tree, (void)outcome;
    sem_post(&holder.inside);
    sem_wait(&holder.may_leave);
    return FTREE_OK;
}

static void *run_holder(void *context) {
    ftree_mirror_read(mirror, hold, NULL, NULL);
    return context;
}

/* A reader that does not leave stops the mirror's thread at the next update. */
static void jam(void) {
    sem_init(&holder.inside, 0, 0);
    sem_init(&holder.may_leave, 0, 0);
    ck_assert_int_eq(pthread_create(&holder.thread, NULL, run_holder, NULL), 0);
    sem_wait(&holder.inside);
    assert_ok(set_x(client, "jam", "world", 1, &error));
    await(look("jam", 0) == FTREE_OK);
}

static void unjam(void) {
    sem_post(&holder.may_leave);
    pthread_join(holder.thread, NULL);
}

START_TEST(a_mirror_that_falls_behind_costs_the_daemon_little_and_catches_up) {
    open_mirror((ftree_mirror_options){.no_shared_memory = true});
    jam();
    for (int round = 0; round < 100; round++) /* 13 MB of changes */
        publish_run("cart", round, 2000);
    ck_assert_uint_lt(daemon_info().buffer_bytes, 2 << 20);
    assert_status(ftree_mirror_sync(mirror, 0.05, &error), FTREE_NO_REPLY);
    unjam();
    sync_mirror();
    ck_assert(mirror_x("cart") == 2098 && take_census().samples == 2099);
}
END_TEST

START_TEST(a_sample_that_was_held_up_on_the_way_does_not_look_fresh) {
    open_mirror((ftree_mirror_options){.no_shared_memory = true});
    jam();
    publish_run("cart", 0, 1);
    pause_for(0.6);
    ck_assert_double_ge(ftree_mirror_get_state(mirror, NULL).age, 0.6);
    unjam();
    sync_mirror();
    assert_status(look("cart", 0.3), FTREE_STALE);
}
END_TEST

/* ---- Losing the daemon ---- */

START_TEST(a_mirror_says_that_it_is_offline_and_catches_up_after_a_restart) {
    restart(scratch("db"), NULL);
    publish_run("cart", 0, 10);
    open_mirror((ftree_mirror_options){0});
    stop();
    await(!is_connected());
    assert_status(look("cart", 0), FTREE_UNREACHABLE);
    assert_says(error.message, server.address);
    assert_status(ftree_mirror_read(mirror, count_frames, NULL, NULL), FTREE_UNREACHABLE);
    assert_status(ftree_mirror_sync(mirror, 0.1, &error), FTREE_UNREACHABLE);
    ck_assert_double_ge(ftree_mirror_get_state(mirror, &error).age, 0.1);
    assert_says(error.message, server.address);

    restart(scratch("db"), NULL);
    await(is_connected());
    ftree_result result;
    assert_ok(ftree_mirror_lookup(mirror, NULL, "cart", NULL, &result, &error));
    ck_assert(result.restored && result.stamp == 9 && take_census().samples == 1);
    assert_status(look("cart", 3600), FTREE_STALE);

    restart(NULL, NULL);
    sync_mirror();
    ck_assert_uint_eq(take_census().frames, 0);
}
END_TEST

START_TEST(answer_offline_gives_the_last_state_once_there_is_one) {
    stop();
    ftree_mirror_options options = {.client.address = server.address, .answer_offline = true};
    assert_status(ftree_mirror_open(&options, &mirror, &error), FTREE_UNREACHABLE);
    ck_assert_ptr_null(mirror);
    options.client.lazy = true;
    open_mirror(options);
    ck_assert(isinf(ftree_mirror_get_state(mirror, NULL).age));
    assert_status(look("cart", 0), FTREE_UNREACHABLE);

    restart(NULL, NULL);
    publish_run("cart", 7, 1);
    sync_mirror();
    test_daemon_stop(&server, SIGKILL);
    await(!is_connected());
    assert_near(mirror_x("cart"), 7, 0);
    await(look("cart", 0.05) == FTREE_STALE);
}
END_TEST

START_TEST(a_frozen_daemon_counts_as_lost) {
    open_mirror((ftree_mirror_options){.client = {.timeout = 0.3, .lazy = true}});
    sync_mirror();
    freeze();
    await(!is_connected());
    ftree_mirror_get_state(mirror, &error);
    assert_says(error.message, "has not answered");
    kill(server.pid, SIGCONT);
    await(is_connected());
}
END_TEST

START_TEST(closing_does_not_wait_for_a_silent_daemon) {
    freeze();
    open_mirror((ftree_mirror_options){.client = {.timeout = 3600, .lazy = true}});
    assert_status(ftree_mirror_sync(mirror, 0.05, &error), FTREE_UNREACHABLE);
    ftree_mirror_close(mirror);
    mirror = NULL;
    kill(server.pid, SIGCONT);
}
END_TEST

/* ---- Broken feeds ---- */

/* One string a key, since a hexadecimal escape would swallow the letters after it. */
/* clang-format off */
#define CHANGES(keys) "\x93\x02\xa7" "changes" "\x91" keys "\xa5" "clock" "\x00"
#define RESET "\xa5" "reset" "\xc3"
#define FRAMES(count) "\xa6" "frames" count
#define FRAME(name) "\xa5" "frame" "\xa1" name
#define ROOT(name) "\x81\xa4" "link" "\x81" FRAME(name)
#define CHILD(name, parent) "\x81\xa4" "link" "\x82" FRAME(name) "\xa6" "parent" "\xa1" parent
/* clang-format on */
#define SNAPSHOT(count) CHANGES("\x83") RESET FRAMES(count)
#define CONFIRMED "\x94\x01\x02\xc0\xc0"

static ftree_status mirror_peer(peer_bytes feed) {
    test_peer peer = {.answer = feed, .linger = true};
    peer_start(&peer);
    ftree_mirror *made;
    ftree_mirror_options options = {.client = {peer.address, .timeout = PATIENCE}};
    ftree_status status = ftree_mirror_open(&options, &made, &error);
    ftree_mirror_close(made);
    peer_stop(&peer);
    return status;
}

START_TEST(a_feed_that_makes_no_tree_is_never_shown) {
    assert_ok(mirror_peer((peer_bytes)BYTES(SNAPSHOT("\x92") CHILD("x", "y") ROOT("y") CONFIRMED)));
    const peer_bytes feeds[] = {
        BYTES(CONFIRMED),
        BYTES(CHANGES("\x81") CONFIRMED),
        BYTES(CHANGES("\x83") RESET "\xa4more\xc3" CONFIRMED),
        BYTES(SNAPSHOT("\x91") CHILD("x", "y") CONFIRMED),
        BYTES(SNAPSHOT("\x91") CHILD("x", "x") CONFIRMED),
        BYTES(SNAPSHOT("\x93") ROOT("y") CHILD("x", "y") CHILD("y", "x") CONFIRMED),
        BYTES(SNAPSHOT("\x91") "\x81" FRAME("x") CONFIRMED),
        BYTES(SNAPSHOT("\x92") ROOT("y") CHILD("x", "y")
                  CHANGES("\x82") "\xa7removed\x91\xa1y" CONFIRMED)};
    for (size_t i = 0; i < COUNT(feeds); i++)
        assert_status(mirror_peer(feeds[i]), FTREE_PROTOCOL);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {a_mirror_opens_with_the_history_and_follows_unasked,
                            a_wait_ends_at_the_next_update_or_at_its_timeout,
                            a_snapshot_of_many_messages_is_whole_when_the_mirror_opens,
                            more_removals_than_a_message_holds_become_a_new_snapshot,
                            a_partial_mirror_holds_its_frames_and_their_ancestors_only,
                            max_age_counts_from_the_samples_arrival_at_the_daemon,
                            a_mirror_that_falls_behind_costs_the_daemon_little_and_catches_up,
                            a_sample_that_was_held_up_on_the_way_does_not_look_fresh,
                            a_mirror_says_that_it_is_offline_and_catches_up_after_a_restart,
                            answer_offline_gives_the_last_state_once_there_is_one,
                            a_frozen_daemon_counts_as_lost,
                            closing_does_not_wait_for_a_silent_daemon,
                            a_feed_that_makes_no_tree_is_never_shown,
                            NULL};
    return mirror_suite("mirror", tests);
}
