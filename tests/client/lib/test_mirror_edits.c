/* Mirrors and their prepared queries follow edits and frames that expire. */
#include "tests/client/lib/fixture.h"

static ftree_query *query;

static void follow(const char *frame) {
    open_mirror((ftree_mirror_options){0});
    assert_ok(ftree_mirror_prepare_query(mirror, "world", &frame, 1, &query, &error));
}

/* Shared memory has a write by the time of its reply. */
static void catch_up(void) {
    if (over_tcp)
        sync_mirror();
}

static ftree_status read_query(ftree_pose *pose) {
    catch_up();
    return ftree_query_read(query, NULL, pose, NULL, &error);
}

static void expect_x(const char *frame, double x) {
    ftree_pose pose;
    assert_ok(read_query(&pose));
    assert_near(pose.translation.x, x, 1e-12);
    assert_near(mirror_x(frame), x, 1e-12);
}

static void note_cup(void *flags, const ftree_frame_info *info) {
    if (strcmp(info->frame.name, "cup") == 0)
        *(ftree_frame *)flags =
            (ftree_frame){.locked = info->frame.locked, .expires = info->frame.expires};
}

static ftree_status list_frames(void *flags, const ftree_tree *tree, ftree_error *outcome) {
    (void)outcome;
    ftree_tree_frames(tree, note_cup, flags);
    return FTREE_OK;
}

static ftree_frame flags_of_cup(void) {
    ftree_frame flags = {0};
    catch_up();
    assert_ok(ftree_mirror_read(mirror, list_frames, &flags, &error));
    return flags;
}

static void publish_cup(double x, double ttl) {
    ftree_sample sample = {"cup", "world", .transform = shift(x)};
    assert_ok(ftree_client_publish(client, &sample, 1, &(ftree_write_options){.ttl = ttl}, &error));
}

START_TEST(updates_attachments_and_their_undoing_reach_a_mirror) {
    assert_ok(set_x(client, "cup", "tray", 1, &error));
    assert_ok(set_x(client, "table", "world", 10, &error));
    follow("cup");
    ftree_pose pose;
    assert_status(read_query(&pose), FTREE_DISCONNECTED);

    ftree_transform table_from_cup = shift(5);
    assert_ok(ftree_client_attach(client, "cup", "table", &table_from_cup, NULL, &error));
    expect_x("cup", 15);
    ftree_update update = {"table", .translation = &(ftree_vec3){20, 0, 0}};
    assert_ok(ftree_client_update(client, &update, 1, NULL, &error));
    expect_x("cup", 25);
    assert_ok(ftree_client_undo(client, 0, NULL, &error));
    expect_x("cup", 15);

    assert_ok(ftree_client_remove(client, "table", true, NULL, &error));
    assert_status(read_query(&pose), FTREE_UNKNOWN_FRAME);
    assert_ok(ftree_client_undo(client, 0, NULL, &error));
    expect_x("cup", 15);
    ftree_query_destroy(query);
}
END_TEST

START_TEST(a_lock_shows_in_a_mirror_and_leaves_its_samples) {
    assert_ok(publish_x(client, "cup", "world", 3, 0, &error));
    follow("cup");
    ck_assert(!flags_of_cup().locked);
    assert_ok(ftree_client_lock(client, (const char *[]){"cup"}, 1, NULL, &error));
    ck_assert(flags_of_cup().locked);
    expect_x("cup", 3);
    assert_ok(ftree_client_unlock(client, (const char *[]){"cup"}, 1, NULL, &error));
    ck_assert(!flags_of_cup().locked);
    ftree_query_destroy(query);
}
END_TEST

START_TEST(a_frame_leaves_a_mirror_when_it_expires) {
    assert_ok(set_x(client, "table", "world", 10, &error));
    follow("cup");
    publish_cup(1, 3600);
    expect_x("cup", 1);
    ck_assert(flags_of_cup().expires);

    publish_cup(2, 0.01);
    ftree_pose pose;
    /* No request reaches the daemon meanwhile. */
    await(ftree_query_read(query, NULL, &pose, NULL, NULL) == FTREE_UNKNOWN_FRAME);

    publish_cup(3, 3600);
    expect_x("cup", 3);
    assert_ok(set_x(client, "cup", "world", 4, &error));
    expect_x("cup", 4);
    ck_assert(!flags_of_cup().expires);
    ftree_query_destroy(query);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {updates_attachments_and_their_undoing_reach_a_mirror,
                            a_lock_shows_in_a_mirror_and_leaves_its_samples,
                            a_frame_leaves_a_mirror_when_it_expires, NULL};
    return mirror_suite("edits in a mirror", tests);
}
