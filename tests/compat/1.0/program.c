/* Uses every call of the tree, the client and the mirror, and each type of the math. It needs an
 * empty daemon at $FRAMETREE_SERVER, with the tokens "writer" and "reader". */
#include "checks.h"

#define OPTIONS(...) NEW(ftree_lookup_options, __VA_ARGS__)
#define STAMP(instant) NEW(ftree_write_options, true, instant)
#define POSITION (result->transform.pose.translation)
#define QUARTER ftree_quat_about_z(FTREE_HALF_PI)

static const ftree_affine SHEAR = {{{1, 0.5, 0, 1}, {0, 1, 0, 2}, {0, 0, 1, 3}}};
static const char *const SOURCES[] = {"base", "nothing"};

static ftree_transform shifted(double x, double y, double z) {
    return ftree_rigid((ftree_pose){{x, y, z}, {0, 0, 0, 1}});
}

static void on_result(void *count, const char *source, const ftree_result *result, const ftree_error *error) {
    if (SAME(source, "base"))
        CHECK(!error && result->stamp == 4 * S && NEAR(ftree_transform_to_affine(&result->transform).m[0][3], 4));
    else
        CHECK(!result && error->status == FTREE_UNKNOWN_FRAME && SAME(error->name, "nothing"));
    ++*(int *)count;
}

static void on_removed(void *count, const char *name) {
    CHECK(SAME(name, "big"));
    ++*(int *)count;
}

static void on_frame(void *count, const ftree_frame_info *info) {
    const ftree_frame *frame = &info->frame;
    const ftree_joint *joint = &frame->joint;
    if (SAME(frame->name, "map")) CHECK(frame->kind == FTREE_ROOT);
    if (SAME(frame->name, "skew")) CHECK(frame->kind == FTREE_STATIC && frame->exact);
    if (SAME(frame->name, "placed")) CHECK(frame->rest == FTREE_REST_STATIC && info->age < 0);
    if (SAME(frame->name, "door")) CHECK(SAME(joint->mimic, "lift") && joint->multiplier == -2 && joint->offset == 0.5);
    if (SAME(frame->name, "hand")) {
        CHECK(SAME(frame->parent, "base") && frame->kind == FTREE_JOINT && SAME(joint->name, "lift"));
        CHECK(joint->type == FTREE_PRISMATIC && AT(joint->axis, 0, 0, 1) && info->position == 1.5);
        CHECK(joint->has_lower && joint->has_upper && joint->lower == -1 && joint->upper == 5);
        CHECK(info->samples == 4 && info->oldest == 0 && info->newest == 3 * S && NEAR(info->rate, 1));
        CHECK(info->age >= 0 && !info->restored);
        CHECK(info->publisher_count == 0 || SAME(info->publishers[0], "old"));
    }
    ++*(int *)count;
}

static ftree_time read_clock(void *now) {
    return *(ftree_time *)now;
}

static void use_tree(ftree_result *result, ftree_error *error) {
    ftree_time now = 7 * S;
    ftree_tree *tree;
    OK(ftree_tree_create(NEW(ftree_tree_options, 20, 15, 1 << 20, 42, read_clock, read_clock, &now), &tree, error));
#define CALL(name, ...) ftree_tree_##name(tree, __VA_ARGS__)
#define LIST_FRAMES(count) ftree_tree_frames(tree, on_frame, count)
#include "scenario.h"
    OK(ftree_tree_publish(tree, NEW(ftree_sample, "base", "map", identity), 1, NULL, error));
    OK(ftree_tree_lookup(tree, "map", "base", NULL, result, error));
    CHECK(result->stamp == now);
    ftree_frame more[] = {{"a", "b", .transform = identity}, {"c", "d", .transform = identity}};
    CHECK(ftree_tree_set(tree, more, 2, NULL, error) == FTREE_LIMIT);
    ftree_tree_destroy(tree);
}

static void use_client(ftree_client *client, ftree_result *result, ftree_error *error) {
#define CALL(name, ...) ftree_client_##name(client, __VA_ARGS__)
#define LIST_FRAMES(count) OK(ftree_client_frames(client, on_frame, count, error))
#include "scenario.h"
    CHECK(ftree_client_lookup(client, "map", "nothing", OPTIONS(.timeout = 0.001), result, error) == FTREE_TIMEOUT);
    CHECK(error->cause == FTREE_UNKNOWN_FRAME);
}

static void use_pipeline_and_subscription(ftree_client *client, ftree_error *error) {
    ftree_error *first = NEW(ftree_error, 0), *second = NEW(ftree_error, 0);
    ftree_mat4 *world = NEW(ftree_mat4, 0);
    ftree_client_begin_pipeline(client);
    CHECK(ftree_client_publish(client, NEW(ftree_sample, "base", "map", shifted(4, 0, 0)), 1, STAMP(4 * S), first) == FTREE_PENDING);
    CHECK(ftree_client_world(client, "base", NULL, world, second) == FTREE_PENDING);
    OK(ftree_client_end_pipeline(client, error));
    CHECK(first->status == FTREE_OK && second->status == FTREE_OK && world->m[0][3] == 4 && world->m[3][3] == 1);
    CHECK(ftree_client_fd(client) >= 0 && !ftree_client_wants_write(client));

    int seen = 0;
    uint64_t id;
    OK(ftree_client_subscribe(client, "map", SOURCES, 2, NEW(ftree_subscribe_options, FTREE_COMMON, true, 100), on_result, &seen, &id, error));
    for (int i = 0; i < 30 && seen < 2; i++) OK(ftree_client_step(client, 1, error));
    CHECK(seen == 2);
    ftree_info *info = NEW(ftree_info, 0);
    OK(ftree_client_info(client, info, error));
    CHECK(info->version[0] && info->protocol == 1 && info->history == 10 && info->frames == 12);
    CHECK(info->connections == 1 && info->subscriptions == 1 && info->waits == 0 && info->commits > 0);
    CHECK(!info->read_only && SAME(info->storage_error, "") && info->limits.frames == 2000000);
    CHECK(info->limits.message_bytes >= 64 << 20 && info->limits.unsent_bytes == 16 << 20);
    OK(ftree_client_unsubscribe(client, id, error));
}

static ftree_status read_copy(void *result, const ftree_tree *tree, ftree_error *error) {
    return ftree_tree_lookup(tree, "base", "map", NULL, result, error);
}

static void use_mirror(ftree_client *client, ftree_result *result, ftree_error *error) {
    ftree_mirror *mirror;
    OK(ftree_mirror_open(NEW(ftree_mirror_options, {.token = "reader"}, SOURCES, 1, true), &mirror, error));
    OK(ftree_client_publish(client, NEW(ftree_sample, "base", NULL, shifted(5, 0, 0)), 1, STAMP(5 * S), error));
    OK(ftree_mirror_sync(mirror, 30, error));
    OK(ftree_mirror_lookup(mirror, "map", "base", OPTIONS(ftree_at(9 * S / 2)), result, error));
    CHECK(AT(POSITION, 4.5, 0, 0));
    OK(ftree_mirror_read(mirror, read_copy, result, error));
    CHECK(AT(POSITION, -5, 0, 0));
    ftree_mirror_state state = ftree_mirror_get_state(mirror, error);
    CHECK(state.connected && state.age >= 0 && state.age < 60 && state.updates > 0);
    ftree_mirror_close(mirror);
}

static void use_math(void) {
    ftree_euler euler = ftree_quat_to_euler(ftree_quat_from_rpy(0.1, 0.2, 0.3), FTREE_INTRINSIC_ZYX);
    CHECK(NEAR(euler.first, 0.3) && NEAR(euler.second, 0.2) && NEAR(euler.third, 0.1));
    CHECK(SAME(ftree_euler_order_name(euler.order), "ZYX"));
    CHECK(AT(ftree_mat3_apply(ftree_mat3_from_quat(QUARTER), ftree_vec3_make(1, 0, 0)), 0, 1, 0));
    CHECK(AT(ftree_affine_apply_point(ftree_affine_rotate(FTREE_AXIS_Y, FTREE_HALF_PI), ftree_vec3_make(0, 0, 1)), 1, 0, 0));
    ftree_affine *inverse = NEW(ftree_affine, 0);
    CHECK(ftree_affine_inverse(SHEAR, inverse) && AT(ftree_affine_translation(*inverse), 0, -2, -3));
    ftree_trs *trs = NEW(ftree_trs, 0);
    CHECK(ftree_affine_to_trs(ftree_affine_scale(ftree_vec3_make(2, 3, 4)), 1e-9, trs) && AT(trs->scale, 2, 3, 4));
    double *values = guarded((double[16]){0}, 16 * sizeof(double));
    ftree_mat4_to_f64(ftree_mat4_from_affine(SHEAR), FTREE_COLUMN_MAJOR, values);
    CHECK(values[4] == 0.5 && values[13] == 2);
    CHECK(NEAR(ftree_vec4_length(ftree_vec4_make(1, 1, 1, 1)), 2));
}

int main(void) {
    ftree_result *result = NEW(ftree_result, 0);
    ftree_error *error = NEW(ftree_error, 0);
    CHECK(SAME(ftree_status_name(FTREE_STORAGE), "storage") && SAME(ftree_status_name(FTREE_NO_REPLY), "no_reply"));
    CHECK(SAME(ftree_kind_name(FTREE_ROOT), "root") && SAME(ftree_rest_name(FTREE_REST_NONE), "none"));
    CHECK(SAME(ftree_joint_type_name(FTREE_CONTINUOUS), "continuous"));
    use_math();
    use_tree(result, error);

    ftree_client *client;
    CHECK(ftree_client_open(NEW(ftree_client_options, "unix:no_such_socket"), &client, error) == FTREE_UNREACHABLE);
    OK(ftree_client_open(NEW(ftree_client_options, getenv("FRAMETREE_SERVER"), "writer", "old", 30, true), &client, error));
    use_client(client, result, error);
    use_pipeline_and_subscription(client, error);
    use_mirror(client, result, error);
    ftree_client_close(client);
    CHECK(ftree_client_open(NEW(ftree_client_options, .token = "wrong"), &client, error) == FTREE_DENIED);
    check_canaries();
    return 0;
}
