/* Edits, the log and frames that expire, through the C client. */
#include "tests/client/lib/fixture.h"

/* What the last call of keep_change saw. */
static struct {
    size_t calls, count;
    uint64_t revision;
    char note[32], method[16];
    double before, after; /* the first frame's x, or -1 where it does not exist */
} seen;

static double x_of(const ftree_frame *frame) {
    return frame ? frame->transform.pose.translation.x : -1;
}

static void keep_change(void *context, const ftree_change *change) {
    (void)context;
    seen.calls++;
    seen.count = change->count;
    seen.revision = change->revision;
    snprintf(seen.note, sizeof seen.note, "%s", change->note ? change->note : "");
    snprintf(seen.method, sizeof seen.method, "%s", change->method);
    seen.before = change->count ? x_of(change->frames[0].before) : -1;
    seen.after = change->count ? x_of(change->frames[0].after) : -1;
}

static ftree_status move(const char *frame, double x, ftree_edit_options edit) {
    ftree_update update = {.frame = frame, .translation = &(ftree_vec3){x, 0, 0}};
    edit.on_change = keep_change;
    return ftree_client_update(client, &update, 1, &edit, &error);
}

START_TEST(an_update_is_tried_made_and_undone) {
    assert_ok(set_x(client, "cam", "base", 1, &error));
    assert_ok(move("cam", 2, (ftree_edit_options){.dry_run = true}));
    ck_assert(seen.revision == 0 && seen.before == 1 && seen.after == 2 && world_x("cam") == 1);

    ftree_edit_options checked = {.note = "measured", .has_if_revision = true, .if_revision = 1};
    assert_ok(move("cam", 2, checked));
    ck_assert(seen.revision == 2 && daemon_info().revision == 2 && world_x("cam") == 2);
    ck_assert_str_eq(seen.note, "measured");
    assert_status(move("cam", 3, checked), FTREE_CONFLICT);

    assert_ok(ftree_client_undo(client, 0, NULL, &error));
    ck_assert(world_x("cam") == 1);
    assert_status(ftree_client_undo(client, 2, NULL, &error), FTREE_CONFLICT);
}
END_TEST

static void keep_x(void *x, const char *source, const ftree_result *result,
                   const ftree_error *failure) {
    (void)source;
    ck_assert_ptr_null(failure);
    *(double *)x = result->transform.pose.translation.x;
}

/* The camera was on a base that moves at 10 m/s, and is now fixed in the world. */
START_TEST(every_read_takes_as_of) {
    assert_ok(publish_x(client, "base", "world", 0, 0, &error));
    assert_ok(publish_x(client, "base", "world", 10, SECOND, &error));
    assert_ok(set_x(client, "cam", "base", 1, &error));
    ftree_lookup_options then = {.has_as_of = true, .as_of = daemon_info().revision};
    assert_ok(set_x(client, "cam", "world", 2, &error));
    ck_assert(world_x("cam") == 2);

    ftree_result result;
    assert_ok(ftree_client_lookup(client, "world", "cam", &then, &result, &error));
    ck_assert(result.transform.pose.translation.x == 11);
    double x = 0;
    const char *sources[] = {"cam"};
    assert_ok(ftree_client_lookup_many(client, "world", sources, 1, &then, keep_x, &x, &error));
    ck_assert(x == 11);
    ftree_time half = SECOND / 2;
    ftree_pose pose;
    assert_ok(ftree_client_trajectory(client, "world", "cam", &half, 1, &then, &pose, &error));
    ck_assert(pose.translation.x == 6);
    double origin[3] = {0}, moved[3];
    ftree_points points = {.count = 1, .in = origin, .out = moved};
    assert_ok(ftree_client_transform(client, "world", "cam", &points, &then, &error));
    ck_assert(moved[0] == 11);
    assert_ok(ftree_client_deskew(client, "world", "cam", &points, &half, &then, &error));
    ck_assert(moved[0] == 6);
    ftree_velocity velocity;
    assert_ok(ftree_client_velocity(client, "world", "cam", 0, &then, &velocity, &error));
    ck_assert_double_eq_tol(velocity.linear.x, 10, 1e-9);

    then.has_as_of = false;
    assert_status(ftree_client_lookup(client, "world", "cam", &then, &result, &error),
                  FTREE_INVALID);
}
END_TEST

START_TEST(the_log_is_read_to_its_limit_and_by_frame) {
    for (int i = 1; i <= 150; i++)
        assert_ok(set_x(client, i % 2 ? "odd" : "even", "base", i, &error));
    seen.calls = 0;
    assert_ok(ftree_client_log(client, NULL, 120, keep_change, NULL, &error));
    ck_assert(seen.calls == 120 && seen.revision == 31 && seen.before == 29 && seen.after == 31);
    seen.calls = 0;
    assert_ok(ftree_client_log(client, "even", 0, keep_change, NULL, &error));
    ck_assert(seen.calls == 75 && seen.revision == 2 && seen.before == -1);
    ck_assert_str_eq(seen.method, "set");
}
END_TEST

START_TEST(one_lock_stops_the_removal_of_many) {
    set_many(3);
    const char *names[] = {"f0", "f1"};
    size_t removed = 0;
    assert_ok(ftree_client_lock(client, names + 1, 1, NULL, &error));
    assert_status(ftree_client_remove_many(client, names, 2, false, NULL, &removed, &error),
                  FTREE_LOCKED);
    ck_assert_str_eq(error.name, "f1");
    assert_ok(ftree_client_unlock(client, names, 2, NULL, &error));
    ftree_edit_options edit = {.on_change = keep_change};
    assert_ok(ftree_client_remove_many(client, names, 2, false, &edit, &removed, &error));
    ck_assert(removed == 2 && seen.count == 2 && daemon_info().frames == 2);
}
END_TEST

START_TEST(attach_places_the_root_by_another_frame) {
    assert_ok(set_x(client, "hand", "base", 10, &error));
    assert_ok(set_x(client, "optical", "camera", 1, &error));
    ftree_transform measured = shift(3);
    assert_ok(ftree_client_attach(client, "optical", "hand", &measured, NULL, &error));
    ck_assert(world_x("optical") == 13 && world_x("camera") == 12);
}
END_TEST

START_TEST(a_mirror_sees_a_frame_expire) {
    assert_ok(set_x(client, "cam", "base", 1, &error));
    open_mirror((ftree_mirror_options){0});
    ftree_sample box = {.frame = "box", .parent = "cam", .transform = shift(2)};
    assert_ok(ftree_client_publish(client, &box, 1, &(ftree_write_options){.ttl = 1000}, &error));
    sync_mirror();
    ck_assert(mirror_x("box") == 3);
    assert_ok(ftree_client_publish(client, &box, 1, &(ftree_write_options){.ttl = 0.01}, &error));
    ftree_result result;
    await(ftree_mirror_lookup(mirror, NULL, "box", NULL, &result, &error) == FTREE_UNKNOWN_FRAME);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {an_update_is_tried_made_and_undone,
                            the_log_is_read_to_its_limit_and_by_frame,
                            one_lock_stops_the_removal_of_many,
                            attach_places_the_root_by_another_frame,
                            a_mirror_sees_a_frame_expire,
                            every_read_takes_as_of,
                            NULL};
    return daemon_suite("edits", tests);
}
