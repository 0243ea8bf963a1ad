/* A recording's joint positions, when its clock restarts or one stamp is wrong. */
#include "client/relay/relay.h"
#include "tests/client/lib/fixture.h"

#define TICK (SECOND / 100)

static void ignore_notice(void *context, const char *text) {
    (void)context;
    (void)text;
}

/* The joint "lift" moves "arm" along x, and "copy" moves "follower" twice as far. */
static relay *open_relay(void) {
    ftree_frame frames[2] = {
        {.name = "arm",
         .parent = "base",
         .kind = FTREE_JOINT,
         .transform = shift(0),
         .joint = {.name = "lift", .type = FTREE_PRISMATIC, .axis = {1, 0, 0}}}};
    frames[1] = frames[0];
    frames[1].name = "follower";
    frames[1].joint.name = "copy";
    frames[1].joint.mimic = "lift";
    frames[1].joint.multiplier = 2;
    assert_ok(ftree_client_set(client, frames, 2, NULL, &error));
    relay *self = relay_create(client, &(relay_options){.prefix = "", .notice = ignore_notice});
    assert_ok(relay_survey(self, &error));
    return self;
}

static void drive(relay *self, ftree_time from, ftree_time to, double position) {
    for (ftree_time stamp = from; stamp <= to; stamp += TICK)
        relay_position(self, "lift", position, stamp);
}

static double x_at(const char *frame, ftree_time stamp) {
    ftree_result result;
    ftree_lookup_options options = {.time = ftree_at(stamp)};
    assert_ok(ftree_client_lookup(client, "base", frame, &options, &result, &error));
    return result.transform.pose.translation.x;
}

START_TEST(a_restart_within_the_history_clears_a_joint_and_its_follower) {
    relay *self = open_relay();
    drive(self, 0, 5 * SECOND, 1);
    drive(self, TICK / 2, 2 * SECOND, 3);
    assert_ok(relay_finish(self, &error));
    relay_destroy(self);
    assert_near(x_at("arm", SECOND), 3, 1e-12);
    assert_near(x_at("follower", SECOND), 6, 1e-12);
    assert_near(world_x("follower"), 6, 1e-12);
}
END_TEST

START_TEST(a_stamp_a_day_ahead_leaves_the_history_whole) {
    relay *self = open_relay();
    drive(self, 0, SECOND, 1);
    relay_position(self, "lift", 9, 86401 * SECOND);
    drive(self, SECOND + TICK, 2 * SECOND, 2);
    assert_ok(relay_finish(self, &error));
    ck_assert_uint_eq(relay_get_totals(self).skipped, 1);
    relay_destroy(self);
    assert_near(x_at("arm", 0), 1, 1e-12);
    assert_near(world_x("arm"), 2, 1e-12);
}
END_TEST

START_TEST(rewinding_clears_joints_too) {
    relay *self = open_relay();
    drive(self, 0, SECOND / 2, 1);
    assert_ok(relay_finish(self, &error));
    assert_ok(relay_rewind(self, &error));
    drive(self, 0, TICK, 3);
    assert_ok(relay_finish(self, &error));
    relay_destroy(self);
    assert_near(world_x("arm"), 3, 1e-12);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {a_restart_within_the_history_clears_a_joint_and_its_follower,
                            a_stamp_a_day_ahead_leaves_the_history_whole,
                            rewinding_clears_joints_too, NULL};
    return daemon_suite("relay_joints", tests);
}
