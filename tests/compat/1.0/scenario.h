/* The calls that a tree and a client share. program.c includes this once for each, with CALL
 * defined, inside a function that has `error` and `result`. */
#define LOOKUP(target, source, ...) CALL(lookup, target, source, OPTIONS(__VA_ARGS__), result, error)

ftree_transform identity = shifted(0, 0, 0);
ftree_frame frames[] = {
    {.name = "island", .kind = FTREE_ROOT},
    {"table", "map", .transform = ftree_rigid(ftree_pose_make((ftree_vec3){3, 0, 1}, QUARTER))},
    {"cup", "table", .transform = identity},
    {"big", "map", .transform = ftree_scaled((ftree_trs){{0, 0, 0}, {0, 0, 0, 1}, {2, 4, 8}})},
    {"flat", "map", .transform = ftree_scaled((ftree_trs){{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 0}})},
    {"skew", "map", .transform = ftree_matrix(SHEAR), .exact = true},
    {"parked", "map", FTREE_DYNAMIC, FTREE_REST_POSE, shifted(0, 7, 0)},
    {"empty", "map", FTREE_DYNAMIC, FTREE_REST_NONE, identity},
    {"placed", "map", FTREE_DYNAMIC, FTREE_REST_STATIC, shifted(0, 8, 0)},
    {"hand", "base", FTREE_JOINT, .transform = shifted(1, 0, 0),
     .joint = {"lift", FTREE_PRISMATIC, true, true, -1, 5, {0, 0, 1}}},
    {"wheel", "map", FTREE_JOINT, .transform = identity, .joint = {"axle", FTREE_CONTINUOUS, .axis = {0, 0, 1}}},
    {"door", "map", FTREE_JOINT, .transform = identity,
     .joint = {"hinge", FTREE_REVOLUTE, .axis = {1, 0, 0}, .mimic = "lift", .multiplier = -2, .offset = 0.5}},
};
OK(CALL(set, guarded(frames, sizeof frames), 12, NULL, error));
OK(CALL(publish, NEW(ftree_sample, "base", "map", identity), 1, STAMP(0), error));
ftree_sample samples[4];
for (int t = 0; t < 4; t++) {
    samples[t] = (ftree_sample){"base", NULL, shifted(t + 1, 0, 0), true, (t + 1) * S};
    ftree_position positions[] = {{"lift", t / 2.0}, {"axle", t * 0.25}};
    OK(CALL(set_joints, guarded(positions, sizeof positions), 2, STAMP(t * S), error));
}
OK(CALL(publish, guarded(samples, sizeof samples), 4, NULL, error));

OK(CALL(lookup, NULL, "cup", NULL, result, NULL));
CHECK(result->transform.form == FTREE_FORM_POSE && AT(POSITION, 3, 0, 1) && SAME(result->root, "map"));
CHECK(!result->has_stamp && !result->at_rest && !result->restored);
CHECK(NEAR(ftree_quat_angle_between(result->transform.pose.rotation, QUARTER), 0));
OK(LOOKUP("map", "big", 0));
CHECK(result->transform.form == FTREE_FORM_TRS && AT(result->transform.trs.scale, 2, 4, 8));
OK(LOOKUP("map", "skew", .matrix = true));
CHECK(result->transform.form == FTREE_FORM_MATRIX && NEAR(result->transform.matrix.m[0][1], 0.5));
CHECK(NEAR(ftree_transform_to_affine(&result->transform).m[2][3], 3));
OK(LOOKUP("map", "parked", 0));
CHECK(result->at_rest && AT(POSITION, 0, 7, 0) && SAME(result->root, ""));
OK(LOOKUP("map", "placed", .time = ftree_at(S)));
CHECK(!result->at_rest && AT(POSITION, 0, 8, 0));
OK(LOOKUP("map", "door", 0));
CHECK(AT(ftree_quat_to_rotation_vector(result->transform.pose.rotation), -2.5, 0, 0));
OK(LOOKUP("map", "hand", .time = {FTREE_LATEST}, .max_age = 3600));
CHECK(result->has_stamp && result->stamp == 3 * S && AT(POSITION, 5, 0, 1.5));
OK(LOOKUP("map", "hand", .time = {FTREE_COMMON}));
CHECK(AT(POSITION, 4, 0, 1.5));
OK(LOOKUP("map", "hand", ftree_at(3 * S / 2), FTREE_LINEAR));
CHECK(AT(POSITION, 2.5, 0, 0.75));
OK(LOOKUP("map", "hand", ftree_at(3 * S / 2), FTREE_PREVIOUS));
CHECK(AT(POSITION, 2, 0, 0.5));
OK(LOOKUP("map", "hand", ftree_at(3 * S / 2), FTREE_CUBIC));
CHECK(AT(POSITION, 2.5, 0, 0.75));
OK(LOOKUP("map", "hand", ftree_at(4 * S), .hold = 1.5));
CHECK(AT(POSITION, 5, 0, 1.5));
OK(LOOKUP("base", "base", ftree_at(4 * S), .fixed = "map", .source_time = ftree_at(S)));
CHECK(AT(POSITION, -3, 0, 0));

int seen = 0;
OK(CALL(lookup_many, "map", SOURCES, 2, OPTIONS(0), on_result, &seen, error));
CHECK(seen == 2);
ftree_pose *poses = guarded((ftree_pose[2]){0}, 2 * sizeof(ftree_pose));
OK(CALL(trajectory, "map", "hand", (ftree_time[]){S, 4 * S}, 2, OPTIONS(.hold = 2), poses, error));
CHECK(AT(poses[0].translation, 2, 0, 0.5) && AT(poses[1].translation, 5, 0, 1.5));
ftree_vec3 *out = NEW(ftree_vec3, 0), in = {2, 0, 0};
OK(CALL(transform, "map", "cup", NEW(ftree_points, FTREE_DIRECTIONS, FTREE_F64, 1, &in, out), NULL, error));
CHECK(AT(*out, 0, 2, 0));
OK(CALL(transform, "map", "cup", NEW(ftree_points, FTREE_NORMALS, FTREE_F64, 1, &in, out), NULL, error));
CHECK(AT(*out, 0, 1, 0));
float *floats = guarded((float[]){1, 2, 3}, 3 * sizeof(float));
ftree_points *points = NEW(ftree_points, FTREE_POINTS, FTREE_F32, 1, floats, floats);
OK(CALL(transform, "map", "base", points, OPTIONS(ftree_at(S)), error));
CHECK(floats[0] == 2 && floats[1] == 2 && floats[2] == 3 && points->has_stamp && points->stamp == S);
ftree_velocity *velocity = NEW(ftree_velocity, 0);
OK(CALL(velocity, "hand", "base", 0, NULL, velocity, error));
CHECK(AT(velocity->linear, 0, 0, -0.5) && velocity->has_stamp && velocity->stamp == 3 * S);
OK(CALL(velocity, "map", "wheel", 1, OPTIONS(ftree_at(2 * S)), velocity, error));
CHECK(AT(velocity->angular, 0, 0, 0.25) && velocity->stamp == 2 * S);
seen = 0;
LIST_FRAMES(&seen);
CHECK(seen == 14);

CHECK(LOOKUP("map", "", 0) == FTREE_INVALID);
CHECK(LOOKUP("map", "nothing", 0) == FTREE_UNKNOWN_FRAME && SAME(error->name, "nothing"));
CHECK(CALL(set_joints, NEW(ftree_position, "nothing", 1), 1, STAMP(S), error) == FTREE_UNKNOWN_JOINT);
CHECK(LOOKUP("map", "island", 0) == FTREE_DISCONNECTED);
CHECK(CALL(set, NEW(ftree_frame, "map", "cup", .transform = identity), 1, NULL, error) == FTREE_CYCLE);
CHECK(CALL(remove, "table", false, NULL, error) == FTREE_CONFLICT);
CHECK(LOOKUP("map", "empty", 0) == FTREE_NO_DATA);
CHECK(LOOKUP("map", "base", ftree_at(-S)) == FTREE_TOO_OLD);
CHECK(LOOKUP("map", "base", ftree_at(5 * S)) == FTREE_TOO_NEW && error->status == FTREE_TOO_NEW);
CHECK(error->time == 5 * S && error->oldest == 0 && error->newest == 4 * S && strstr(error->message, "base"));
CHECK(LOOKUP("map", "parked", .max_age = 1) == FTREE_STALE);
CHECK(LOOKUP("map", "skew", 0) == FTREE_SHEARED);
CHECK(CALL(trajectory, "map", "big", (ftree_time[]){0}, 1, NULL, poses, error) == FTREE_NOT_RIGID);
CHECK(LOOKUP("flat", "map", 0) == FTREE_SINGULAR && ftree_is_refusal(error->status));

OK(CALL(reparent, "cup", "hand", STAMP(2 * S), error));
OK(LOOKUP("map", "cup", ftree_at(3 * S)));
CHECK(AT(POSITION, 4, 0, 1.5));
OK(CALL(reparent, "big", "table", NULL, error));
seen = 0;
OK(CALL(set, NEW(ftree_frame, "plate", "table", .transform = identity), 1,
        NEW(ftree_set_options, "table", on_removed, &seen), error));
size_t *removed = NEW(size_t, 0);
OK(CALL(remove, "table", true, removed, error));
CHECK(seen == 1 && *removed == 2);
OK(CALL(clear_history, SOURCES, 1, error));
CHECK(LOOKUP("map", "base", 0) == FTREE_NO_DATA && LOOKUP("base", "hand", 0) == FTREE_OK && !result->at_rest);
OK(CALL(clear_all_history, error));
CHECK(LOOKUP("base", "hand", 0) == FTREE_OK && result->at_rest);

#undef LOOKUP
#undef CALL
#undef LIST_FRAMES
