/* What one side packs, the other decodes bit for bit. tests/contract holds the bytes to the
 * protocol. */
#include "core/base/error.h"
#include "core/base/instant.h"
#include "core/tree/storage/transform.h"
#include "proto/messages/frames.h"
#include "proto/messages/request.h"
#include "proto/messages/results.h"
#include "tests/core/tree/scenario.h"
#include "tests/proto/wire.h"

static test_wire wire;

static void set_up(void) {
    wire_open(&wire);
}

static void tear_down(void) {
    wire_close(&wire);
}

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_bytes(const void *a, const void *b, size_t size) {
    return memcmp(a, b, size) == 0;
}

/* These compare a member of `sent` and of `got`. */
#define kept(member) expect(got.member == sent.member, #member " differs")
#define kept_text(member) expect(same_text(got.member, sent.member), #member " differs")
#define kept_bytes(member)                                                                         \
    expect(same_bytes(&got.member, &sent.member, sizeof sent.member), #member " differs")
#define kept_transform() expect(transform_equal(&got.transform, &sent.transform), "a pose differs")

/* ---- Requests ---- */

static rpc_request carry(rpc_request sent) {
    expect_ok(request_pack(&wire.out, UINT32_MAX, &sent, &error));
    rpc_message message = wire_receive(&wire);
    expect(message.type == RPC_REQUEST && message.id == UINT32_MAX, "the envelope differs");
    rpc_request got;
    request_decode(&wire.decoder, method_find(message.method), message.params, &got);
    return got;
}

static void compare_frames(ftree_frame sent, ftree_frame got) {
    kept_text(name), kept_text(parent), kept(kind), kept(exact), kept(rest);
    if (sent.kind != FTREE_ROOT && sent.rest != FTREE_REST_NONE)
        kept_transform();
    if (sent.kind != FTREE_JOINT)
        return;
    kept_text(joint.name), kept(joint.type), kept_bytes(joint.axis), kept_text(joint.mimic);
    kept(joint.has_lower), kept(joint.has_upper), kept(joint.lower), kept(joint.upper);
    if (sent.joint.mimic)
        kept(joint.multiplier), kept(joint.offset);
}

static void compare_samples(ftree_sample sent, ftree_sample got) {
    kept_text(frame), kept_text(parent), kept_transform(), kept(has_stamp);
    if (sent.has_stamp)
        kept(stamp);
}

static void compare_requests(rpc_request sent, rpc_request got) {
    expect_decoded(&wire);
    kept(method), kept_text(target), kept_text(source), kept_text(frame), kept_text(parent);
    kept(count), kept(recursive), kept(write.has_stamp), kept(write.stamp), kept(window);
    kept(max_rate), kept(subscription), kept(cursor), kept_text(replace), kept_text(name);
    kept_text(token), kept(lookup.time.kind), kept(lookup.time.instant), kept(lookup.matrix);
    kept(lookup.interpolation), kept(lookup.hold), kept(lookup.max_age), kept(lookup.timeout);
    kept_text(lookup.fixed), kept(lookup.source_time.kind), kept(lookup.source_time.instant);
    expect(!got.names == !sent.names, "a list differs from none");
    for (size_t i = 0; sent.names && i < sent.count; i++) {
        if (sent.method == METHOD_SET)
            compare_frames(sent.frames[i], got.frames[i]);
        else if (sent.method == METHOD_PUBLISH)
            compare_samples(sent.samples[i], got.samples[i]);
        else if (sent.method == METHOD_SET_JOINTS)
            kept_text(positions[i].joint), kept(positions[i].position);
        else if (sent.method == METHOD_TRAJECTORY)
            kept(times[i]);
        else
            kept_text(names[i]);
    }
}

START_TEST(every_method_carries_its_parameters_and_options) {
    const char *names[] = {"base", "bras/\xc3\xa9paule"};
    ftree_time times[] = {INT64_MIN, -1, 0, INT64_MAX};
    ftree_position positions[] = {{"elbow", -0.1}, {"wrist", 5e-324}};
    ftree_write_options at_zero = {.has_stamp = true};
    ftree_lookup_options all = {ftree_at(0),       FTREE_CUBIC, true, 0.1, 0.2,  3600, "odom",
                                {FTREE_COMMON, 0}, 0.3,         true, 7,   true, {0}};
    ftree_lookup_options common = {.time.kind = FTREE_COMMON};
    rpc_request requests[] = {
        {.method = METHOD_LOOKUP, .source = "a"},
        {.method = METHOD_LOOKUP, .target = "a", .source = "b", .lookup = all},
        {.method = METHOD_LOOKUP,
         .target = "a",
         .source = "b",
         .lookup = {.fixed = "c", .interpolation = FTREE_PREVIOUS}},
        {.method = METHOD_LOOKUP_MANY},
        {.method = METHOD_LOOKUP_MANY, .names = names},
        {.method = METHOD_LOOKUP_MANY, .target = "a", .count = 2, .names = names, .lookup = all},
        {.method = METHOD_TRAJECTORY,
         .target = "a",
         .source = "b",
         .count = 4,
         .times = times,
         .lookup.hold = 1},
        {.method = METHOD_TRAJECTORY, .target = "a", .source = "b", .times = times},
        {.method = METHOD_VELOCITY, .target = "a", .source = "b", .lookup = common, .window = 0.5},
        {.method = METHOD_SET_JOINTS, .count = 2, .positions = positions, .write = at_zero},
        {.method = METHOD_REPARENT,
         .frame = "a",
         .parent = "b",
         .write = {.has_stamp = true, .stamp = INT64_MIN}},
        {.method = METHOD_REMOVE, .count = 1, .names = names, .recursive = true},
        {.method = METHOD_CLEAR_HISTORY},
        {.method = METHOD_CLEAR_HISTORY, .names = names},
        {.method = METHOD_MIRROR, .count = 1, .names = names},
        {.method = METHOD_MIRROR_SYNC},
        {.method = METHOD_FRAMES, .cursor = UINT64_MAX},
        {.method = METHOD_INFO},
        {.method = METHOD_HELLO, .name = "me", .token = "secret"},
        {.method = METHOD_SUBSCRIBE, .count = 2, .names = names, .lookup = common, .max_rate = 30},
        {.method = METHOD_UNSUBSCRIBE, .subscription = 7}};
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++)
        compare_requests(requests[i], carry(requests[i]));
}
END_TEST

static bool holds_nan(const model_write *write) {
    bool found = false;
    for (size_t i = 0; i < write->count; i++)
        found |= !transform_is_finite(write->kind == WRITE_SET ? &write->frames[i].transform
                                                               : &write->samples[i].transform) &&
                 write->frames[i].rest != FTREE_REST_NONE;
    return found;
}

static void carry_listed_frame(void *context, const ftree_frame_info *info) {
    (void)context;
    ftree_frame_info sent = *info, got;
    sent.publishers = (const char *[]){"lidar", "unix:1"};
    sent.publisher_count = sent.samples ? 2 : 0;
    sent.restored = sent.samples == 1;
    rpc_pack_success(&wire.out, 1);
    pack_frame_info(&wire.out, &sent);
    decode_frame_info(&wire.decoder, wire_receive(&wire).result, &got);
    expect_decoded(&wire);
    compare_frames(sent.frame, got.frame);
    kept(samples), kept(oldest), kept(newest), kept(position), kept(rate), kept(age);
    kept(restored), kept(publisher_count);
    for (size_t i = 0; i < sent.publisher_count; i++)
        kept_text(publishers[i]);
}

START_TEST(random_frames_samples_and_listings_are_carried_and_nan_is_refused) {
    scenario *run = scenario_create(1, 1700000000 * SECOND, false);
    while (run->step < 1500) {
        model_write write;
        scenario_invent(run, &write);
        rpc_request sent = {.method = METHOD_SET,
                            .count = write.count,
                            .frames = write.frames,
                            .replace = write.frame};
        if (write.kind == WRITE_PUBLISH)
            sent = (rpc_request){
                .method = METHOD_PUBLISH, .count = write.count, .samples = write.samples};
        if (write.kind == WRITE_SET || write.kind == WRITE_PUBLISH) {
            rpc_request got = carry(sent);
            if (holds_nan(&write))
                expect(wire.decoder.status == FTREE_INVALID, "a NaN got through");
            else
                compare_requests(sent, got);
        }
        scenario_apply(run, &write);
        ftree_tree_frames(run->tree, carry_listed_frame, NULL);
    }
    scenario_destroy(run);
}
END_TEST

START_TEST(points_are_carried_there_and_back_with_their_nans) {
    double wide[] = {1, NAN, -0.0, 4, 5, 6}, back[6] = {0};
    float narrow[] = {1, NAN, -0.0F, 4, 5, 6};
    ftree_points sent = {FTREE_NORMALS, _i ? FTREE_F32 : FTREE_F64, 2,
                         _i ? (void *)narrow : (void *)wide, .out = back};
    ftree_points got =
        *carry((rpc_request){
                   .method = METHOD_TRANSFORM, .target = "a", .source = "b", .points = &sent})
             .points;
    expect_decoded(&wire);
    kept(kind), kept(dtype), kept(count);
    got.has_stamp = true;
    got.stamp = -3;
    rpc_pack_success(&wire.out, 1);
    pack_points(&wire.out, &got, false);
    decode_points(&wire.decoder, wire_receive(&wire).result, &sent);
    expect_decoded(&wire);
    ck_assert(sent.has_stamp && sent.stamp == -3 &&
              same_bytes(back, sent.in, points_bytes_out(&sent)));
}
END_TEST

START_TEST(a_request_that_cannot_be_spelt_leaves_the_buffer_as_it_was) {
    ftree_frame rooted = {.name = "a", .parent = "b", .kind = FTREE_ROOT};
    ftree_points huge = {.count = SIZE_MAX / 8};
    rpc_request requests[] = {
        {.method = METHOD_SET, .count = 1, .frames = &rooted},
        {.method = METHOD_LOOKUP, .target = "a", .source = "b", .lookup.interpolation = 9},
        {.method = METHOD_VELOCITY, .target = "a", .source = "b", .lookup.fixed = "c"},
        {.method = METHOD_TRAJECTORY, .target = "a", .source = "b", .count = MAX_ENTRIES + 1},
        {.method = METHOD_TRANSFORM, .target = "a", .source = "b", .points = &huge}};
    pack_nil(&wire.out);
    expect_status(_i < 3 ? FTREE_INVALID : FTREE_LIMIT,
                  request_pack(&wire.out, 1, &requests[_i], &error));
    ck_assert_uint_eq(wire.out.size, 1);
}
END_TEST

/* ---- Replies ---- */

START_TEST(a_pose_is_carried_in_each_form_with_its_flags) {
    uint64_t seed = (uint64_t)_i;
    ftree_pose pose = random_pose(&seed);
    ftree_transform forms[] = {
        ftree_rigid(pose), ftree_scaled((ftree_trs){pose.translation, pose.rotation, {1, 0, -3}}),
        ftree_matrix(ftree_affine_from_pose(pose))};
    ftree_result sent = {forms[_i % 3], 0, _i & 1, _i & 2, _i & 4, _i % 3 == 0, {0}, ""}, got;
    memset(sent.root, 'r', _i % 2 ? FTREE_NAME_MAX : 0);
    rpc_pack_success(&wire.out, 1);
    pack_result(&wire.out, &sent);
    decode_result(&wire.decoder, wire_receive(&wire).result, &got);
    expect_decoded(&wire);
    kept_transform(), kept(has_stamp), kept(stamp), kept(at_rest), kept(restored), kept(gap),
        kept_text(root);
}
END_TEST

START_TEST(a_reply_without_its_pose_is_not_taken_for_the_identity) {
    ftree_result result;
    rpc_pack_success(&wire.out, 1);
    open_list map = open_record(&wire.out);
    pack_vector(list_key(&map, "translation"), (ftree_vec3){1, 2, 3});
    list_close(&map);
    decode_result(&wire.decoder, wire_receive(&wire).result, &result);
    ck_assert_int_eq(wire.decoder.status, FTREE_INVALID);
    ck_assert_ptr_nonnull(strstr(wire.error.message, "'rotation'"));
}
END_TEST

START_TEST(every_refusal_is_carried_with_its_details) {
    ftree_error sent, got;
    error_format(&sent, (ftree_status)_i, "tool", "%s", "100%s \"wrong\"");
    sent.cause = _i == FTREE_TIMEOUT ? FTREE_TOO_NEW : FTREE_OK;
    if (_i == FTREE_TOO_OLD || _i == FTREE_TOO_NEW || _i == FTREE_TIMEOUT)
        sent.time = INT64_MAX, sent.oldest = INT64_MIN, sent.newest = 7;
    rpc_pack_failure(&wire.out, 1, &sent);
    decode_error(&wire.decoder, wire_receive(&wire).error, &got);
    expect_decoded(&wire);
    kept(status), kept(cause), kept(time), kept(oldest), kept(newest);
    kept_text(name), kept_text(message);
}
END_TEST

START_TEST(a_trajectory_is_carried_only_at_the_length_asked_for) {
    uint64_t seed = 1;
    ftree_pose sent[3], got[4];
    for (int i = 0; i < 3; i++)
        sent[i] = random_pose(&seed);
    rpc_pack_success(&wire.out, 1);
    pack_trajectory(&wire.out, sent, 3, (ftree_flags){.gap = true});
    ftree_flags flags =
        decode_trajectory(&wire.decoder, wire_receive(&wire).result, got, (size_t)_i);
    ck_assert(flags.gap && !flags.restored);
    ck_assert(_i == 3 ? same_bytes(sent, got, sizeof sent) : wire.decoder.status == FTREE_INVALID);
}
END_TEST

START_TEST(a_velocity_is_carried) {
    ftree_velocity sent = {{1, 2, 3}, {-0.1, 0.2, 0}, _i, {.restored = _i}, _i ? -5 : 0}, got;
    rpc_pack_success(&wire.out, 1);
    pack_velocity(&wire.out, &sent);
    decode_velocity(&wire.decoder, wire_receive(&wire).result, &got);
    expect_decoded(&wire);
    kept_bytes(linear), kept_bytes(angular), kept_bytes(flags), kept(has_stamp), kept(stamp);
}
END_TEST

START_TEST(info_is_carried) {
    ftree_limits limits = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, UINT64_MAX, 13, {0}};
    ftree_info sent = {"1.2.3", 1,    2.5,    3.5,    4,  5,    6,  7,  8,    9,  10,
                       11,      true, "full", limits, 14, 15.5, 16, 17, true, {0}};
    ftree_info got;
    rpc_pack_success(&wire.out, 1);
    pack_info(&wire.out, &sent);
    decode_info(&wire.decoder, wire_receive(&wire).result, &got);
    expect_decoded(&wire);
    kept_text(version), kept(protocol), kept(history), kept(uptime), kept(frames);
    kept(connections), kept(waits), kept(subscriptions), kept(history_bytes), kept(buffer_bytes);
    kept(commits), kept(refused_notifications), kept(read_only), kept_text(storage_error);
    kept_bytes(limits), kept(revision), kept(keep), kept(keep_bytes), kept(past_bytes);
    kept(past_failed);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("codecs");
    TCase *tests = tcase_create("codecs");
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, every_method_carries_its_parameters_and_options);
    tcase_add_test(tests, random_frames_samples_and_listings_are_carried_and_nan_is_refused);
    tcase_add_loop_test(tests, points_are_carried_there_and_back_with_their_nans, 0, 2);
    tcase_add_loop_test(tests, a_request_that_cannot_be_spelt_leaves_the_buffer_as_it_was, 0, 5);
    tcase_add_loop_test(tests, a_pose_is_carried_in_each_form_with_its_flags, 0, 8);
    tcase_add_test(tests, a_reply_without_its_pose_is_not_taken_for_the_identity);
    tcase_add_loop_test(tests, every_refusal_is_carried_with_its_details, FTREE_INVALID,
                        FTREE_STORAGE + 1);
    tcase_add_loop_test(tests, a_trajectory_is_carried_only_at_the_length_asked_for, 2, 5);
    tcase_add_loop_test(tests, a_velocity_is_carried, 0, 2);
    tcase_add_test(tests, info_is_carried);
    suite_add_tcase(suite, tests);
    return suite;
}
