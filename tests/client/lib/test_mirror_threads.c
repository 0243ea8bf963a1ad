/* Readers on many threads while updates arrive. `./dev test` runs this under ThreadSanitizer too.
 */
#include "tests/client/lib/fixture.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    READERS = 4,
    /* Enough for one write to reach the mirror in several messages. */
    CROWD = 4000
};

static atomic_bool finished;
static atomic_long torn, reads;

/* A stronger order would hide races in the mirror from the sanitizer. */
static void add(atomic_long *count, bool one) {
    atomic_fetch_add_explicit(count, one, memory_order_relaxed);
}

/* Every write shifts "up" by some x and its child "down" by -x, so half a write shows. */
static void write_pair(int x) {
    ftree_sample pair[] = {{"up", "world", shift(x), true, x}, {"down", "up", shift(-x), true, x}};
    assert_ok(ftree_client_publish(client, pair, 2, NULL, &error));
}

static void write_crowd(int x) {
    static frame_name names[CROWD];
    static ftree_frame frames[CROWD];
    for (size_t i = 0; i < CROWD; i++) {
        names[i] = numbered("f", i);
        frames[i] = (ftree_frame){names[i].text, "crowd", .transform = shift(x)};
    }
    assert_ok(ftree_client_set(client, frames, CROWD, NULL, &error));
}

/* The crowd's first and last frames both exist, in one place, or neither does. */
static ftree_status check_crowd(void *context, const ftree_tree *tree, ftree_error *outcome) {
    (void)context;
    ftree_result first, last;
    ftree_status status = ftree_tree_lookup(tree, NULL, "f0", NULL, &first, outcome);
    add(&torn,
        ftree_tree_lookup(tree, NULL, numbered("f", CROWD - 1).text, NULL, &last, NULL) != status ||
            (status == FTREE_OK &&
             first.transform.pose.translation.x != last.transform.pose.translation.x));
    return status;
}

static void *read_on(void *context) {
    ftree_lookup_options options = {.max_age = 3600};
    for (ftree_time newest = 0; !finished; pause_for(20e-6)) {
        for (int i = 0; i < 20; i++) {
            ftree_result result;
            ftree_error outcome;
            if (ftree_mirror_lookup(mirror, "world", "down", &options, &result, &outcome))
                continue;
            add(&torn, result.transform.pose.translation.x != 0 || result.stamp < newest);
            newest = result.stamp;
            add(&reads, true);
        }
        ftree_mirror_read(mirror, check_crowd, NULL, NULL);
    }
    return context;
}

static void *ask_on(void *context) {
    for (; !finished; pause_for(0.001)) {
        ftree_error outcome;
        ftree_mirror_get_state(mirror, &outcome);
        ftree_mirror_sync(mirror, 0.01, &outcome);
    }
    return context;
}

static void write_among_readers(bool answer_offline) {
    open_mirror((ftree_mirror_options){.answer_offline = answer_offline});
    pthread_t threads[READERS + 2];
    for (size_t i = 0; i < COUNT(threads); i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, i < READERS ? read_on : ask_on, NULL),
                         0);
    for (int x = 1; x <= 600; x++) {
        write_pair(x);
        if (x % 60 == 20)
            write_crowd(x);
        if (x % 180 == 90)
            assert_ok(ftree_client_remove(client, "crowd", true, NULL, &error));
        if (x % 250 == 0)
            restart(NULL, NULL);
        if (x % 10 == 5) {
            sync_mirror();
            assert_near(mirror_x("up"), x, 0);
        }
    }
    await(reads > 1000);
    finished = true;
    for (size_t i = 0; i < COUNT(threads); i++)
        pthread_join(threads[i], NULL);
    ck_assert_int_eq(torn, 0);
}

START_TEST(readers_never_see_half_a_write_or_go_back_in_time) {
    write_among_readers(false);
}
END_TEST

START_TEST(nor_do_readers_that_go_on_through_a_restart) {
    write_among_readers(true);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {readers_never_see_half_a_write_or_go_back_in_time,
                            nor_do_readers_that_go_on_through_a_restart, NULL};
    return mirror_suite("threads", tests);
}
