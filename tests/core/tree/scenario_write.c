#include "tests/core/tree/invariants.h"
#include "tests/core/tree/scenario.h"

#include <stdlib.h>

static ftree_time read_clock(void *run) {
    return ((scenario *)run)->now;
}

ftree_tree *scenario_make_tree(scenario *run) {
    ftree_tree_options options = {.history = MODEL_HISTORY / 1e9,
                                  .max_frames = MODEL_MAX_FRAMES,
                                  .hash_seed = run->seed,
                                  .wall_clock = read_clock,
                                  .monotonic_clock = read_clock,
                                  .clock_context = run};
    ftree_tree *tree;
    expect_ok(ftree_tree_create(&options, &tree, &error));
    return tree;
}

scenario *scenario_create(uint64_t seed, ftree_time start, bool rigid) {
    scenario *run = calloc(1, sizeof *run);
    ck_assert_ptr_nonnull(run);
    run->seed = seed;
    run->now = start;
    run->rigid = rigid;
    run->tree = scenario_make_tree(run);
    for (int i = 0; i < MODEL_NAMES; i++)
        run->world.frames[i].parent = NOBODY;
    return run;
}

void scenario_destroy(scenario *run) {
    ftree_query_destroy(run->query);
    finish_tree(run->tree);
    free(run);
}

/* ---- Making things up ---- */

bool one_in(scenario *run, int chances) {
    return random_below(&run->seed, chances) == 0;
}

static int any_name(scenario *run) {
    return random_below(&run->seed, MODEL_NAMES);
}

int scenario_frame(scenario *run) {
    int id = any_name(run);
    for (int tries = 0; tries < 3 && !run->world.frames[id].exists; tries++)
        id = any_name(run);
    return id;
}

ftree_time scenario_from_now(const scenario *run, ftree_time nanoseconds) {
    ftree_time sum;
    if (__builtin_add_overflow(run->now, nanoseconds, &sum))
        return nanoseconds < 0 ? INT64_MIN : INT64_MAX;
    return sum;
}

static ftree_time invent_stamp(scenario *run) {
    int ticks = one_in(run, 4) ? 2 - random_below(&run->seed, one_in(run, 5) ? 32 : 10) : 0;
    return scenario_from_now(run, one_in(run, 120) ? 1000 * SECOND : ticks * TICK);
}

static const char *invent_parent(scenario *run, int child) {
    int id = one_in(run, 8) ? any_name(run) : scenario_frame(run);
    for (int tries = 0; tries < 2 && model_is_under(&run->world, id, child); tries++)
        id = scenario_frame(run);
    return frame_names[id];
}

static ftree_transform invent_transform(scenario *run, ftree_kind kind) {
    ftree_trs trs = ftree_trs_from_pose(random_pose(&run->seed));
    if (one_in(run, 150))
        return shifted(NAN);
    if (run->rigid || !one_in(run, kind == FTREE_JOINT ? 30 : 6))
        return ftree_rigid((ftree_pose){trs.translation, trs.rotation});
    trs.scale = ftree_vec3_add(trs.scale, random_vector(&run->seed, 0.2));
    if (one_in(run, 2))
        trs.scale.y = trs.scale.z = trs.scale.x;
    if (kind == FTREE_STATIC && one_in(run, 4))
        trs.scale.y *= -1;
    if (!one_in(run, kind == FTREE_STATIC ? 4 : 40))
        return ftree_scaled(trs);
    return ftree_matrix(ftree_affine_compose(ftree_affine_from_trs(trs),
                                             ftree_affine_shear(FTREE_AXIS_X, 0.3, -0.2)));
}

static ftree_joint invent_joint(scenario *run, int id) {
    ftree_joint joint = {.name = joint_names[one_in(run, 8) ? any_name(run) : id]};
    joint.type = (ftree_joint_type)random_below(&run->seed, 3);
    joint.axis = random_vector(&run->seed, 2);
    joint.multiplier = random_between(&run->seed, -4, 4);
    joint.offset = random_between(&run->seed, -1, 1);
    joint.has_lower = joint.axis.x > 0;
    joint.has_upper = joint.axis.y > 0;
    joint.lower = joint.has_lower ? -0.1 : 0; /* narrow, since limits must not be enforced */
    joint.upper = joint.has_upper ? 0.3 : 0;
    int leader = any_name(run);
    for (int tries = 0; tries < 8 && model_find_joint(&run->world, joint_names[leader]) == NOBODY;
         tries++)
        leader = any_name(run);
    joint.mimic = one_in(run, 2) ? joint_names[leader] : NULL;
    return joint;
}

static ftree_frame invent_frame(scenario *run, int id) {
    const model_frame *present = &run->world.frames[id];
    ftree_frame frame = present->definition;
    if (present->exists && !present->reparented && frame.name && one_in(run, 2)) {
        frame.rest = frame.kind == FTREE_DYNAMIC ? frame.rest : FTREE_REST_POSE;
        if (frame.kind == FTREE_JOINT && one_in(run, 4))
            frame.joint = invent_joint(run, id);
        else if (frame.parent && one_in(run, 4))
            frame.parent = invent_parent(run, id);
        return frame;
    }
    frame = (ftree_frame){.name = frame_names[id], .kind = FTREE_ROOT};
    if (one_in(run, 25))
        return frame;
    frame.kind = (ftree_kind)random_below(&run->seed, 3);
    frame.parent = invent_parent(run, id);
    frame.transform = invent_transform(run, frame.kind);
    if (frame.kind == FTREE_DYNAMIC)
        frame.rest = (ftree_rest)random_below(&run->seed, 3);
    if (frame.kind == FTREE_JOINT)
        frame.joint = invent_joint(run, id);
    return frame;
}

static void invent_samples(scenario *run, model_write *write) {
    for (int i = 0; i < 2 * MODEL_NAMES; i++) {
        int id = i < MODEL_NAMES ? i : any_name(run);
        const model_frame *frame = &run->world.frames[id];
        bool dynamic = frame->exists && frame->definition.kind == FTREE_DYNAMIC;
        if (!dynamic ? !one_in(run, frame->exists ? 300 : 40) : one_in(run, 5) == (i == id))
            continue;
        ftree_sample *sample = &write->samples[write->count++];
        sample->frame = frame_names[id];
        sample->parent = one_in(run, 15) == dynamic ? invent_parent(run, id) : NULL;
        sample->transform = invent_transform(run, FTREE_DYNAMIC);
        sample->has_stamp = one_in(run, 2);
        sample->stamp = sample->has_stamp * invent_stamp(run);
    }
}

static void invent_positions(scenario *run, model_write *write) {
    for (int i = 0; i < MODEL_NAMES; i++) {
        const char *name = joint_names[one_in(run, 100) ? any_name(run) : i];
        int id = model_find_joint(&run->world, name);
        if (id == NOBODY ? !one_in(run, 200)
                         : one_in(run, 6) == !run->world.frames[id].definition.joint.mimic)
            continue;
        double position = one_in(run, 150) ? NAN : random_between(&run->seed, -9, 9);
        write->positions[write->count++] = (ftree_position){name, position};
    }
}

void scenario_invent(scenario *run, model_write *write) {
    static const int shares[WRITE_KINDS] = {14, 14, 3, 40, 28, 1};
    *write = (model_write){0};
    for (int lot = random_below(&run->seed, 100); lot >= shares[write->kind]; write->kind++)
        lot -= shares[write->kind];
    run->step++;
    run->now = scenario_from_now(run, one_in(run, 3) ? TICK : 0);
    write->options.has_stamp = !one_in(run, 3);
    write->options.stamp = write->options.has_stamp * invent_stamp(run);
    write->recursive = one_in(run, 2);
    write->keep_samples = one_in(run, 2);
    if (one_in(run, 3)) {
        write->lookup = (ftree_lookup_options){.hold = one_in(run, 2) ? 0.5 : 0,
                                               .max_age = one_in(run, 5) ? 0.25 : 0,
                                               .strict = one_in(run, 3)};
        write->lookup.time = one_in(run, 3)
                                 ? ftree_at(invent_stamp(run))
                                 : (ftree_when){one_in(run, 2) ? FTREE_COMMON : FTREE_LATEST, 0};
    }
    int id = scenario_frame(run);
    bool optional = write->kind == WRITE_SET || write->kind == WRITE_CLEAR;
    write->frame =
        !optional || one_in(run, write->kind == WRITE_SET ? 6 : 2) ? frame_names[id] : NULL;
    write->parent = invent_parent(run, id);
    if (write->kind == WRITE_SET)
        for (int left = 1 + random_below(&run->seed, 3); left > 0; left--)
            write->frames[write->count++] = invent_frame(run, any_name(run));
    if (write->kind == WRITE_PUBLISH)
        invent_samples(run, write);
    if (write->kind == WRITE_SET_JOINTS)
        invent_positions(run, write);
}

/* ---- Sending ---- */

static void count_name(void *count, const char *name) {
    *(size_t *)count += name != NULL;
}

ftree_status scenario_send(scenario *run, const model_write *write, size_t *removed) {
    ftree_set_options set = {.replace = write->frame,
                             .on_removed = count_name,
                             .context = removed,
                             .keep_samples = write->keep_samples};
    ftree_write_options reparent = write->options;
    reparent.lookup = &write->lookup;
    ftree_tree *tree = run->tree;
    ftree_error error;
    *removed = 0;
    switch (write->kind) {
    case WRITE_SET:
        return ftree_tree_set(tree, write->frames, write->count, &set, &error);
    case WRITE_REPARENT:
        return ftree_tree_reparent(tree, write->frame, write->parent, &reparent, &error);
    case WRITE_REMOVE:
        return ftree_tree_remove(tree, write->frame, write->recursive, removed, &error);
    case WRITE_PUBLISH:
        return ftree_tree_publish(tree, write->samples, write->count, &write->options, &error);
    case WRITE_SET_JOINTS:
        return ftree_tree_set_joints(tree, write->positions, write->count, &write->options, &error);
    default:
        return write->frame ? ftree_tree_clear_history(tree, &write->frame, 1, &error)
                            : ftree_tree_clear_all_history(tree, &error);
    }
}

void scenario_apply(scenario *run, const model_write *write) {
    model after = run->world;
    unsigned faults = model_apply(&after, write, run->now);
    size_t removed, gone = 0;
    ftree_status status = scenario_send(run, write, &removed);
    expect(status <= FTREE_GAP && (faults ? faults : FAULT(FTREE_OK)) & FAULT(status),
           "step %d: a write of kind %d is %s, but the model has the faults %#x", run->step,
           write->kind, ftree_status_name(status), faults);
    run->writes[write->kind][status]++;
    for (int i = 0; i < MODEL_NAMES && !faults; i++)
        gone += !after.frames[i].exists && after.frames[i].links != run->world.frames[i].links;
    expect(removed == gone, "step %d: %zu frames went, not %zu", run->step, removed, gone);
    for (int i = 0; i < MODEL_NAMES && !faults; i++)
        run->resumptions += run->world.frames[i].aside_count > 0 &&
                            after.frames[i].event_count > run->world.frames[i].event_count + 2;
    if (!faults)
        run->world = after;
    check_invariants(run->tree);
}
