#include "tests/client/lib/segment_fixture.h"

#include "proto/wire/unpack.h"

#include <stdlib.h>

static void require(bool condition) {
    if (!condition)
        abort();
}

static ftree_time read_clock(void *context) {
    (void)context;
    return SECOND;
}

static void publish(ftree_tree *tree, const char *frame, const char *parent, double x, double scale,
                    ftree_time stamp) {
    ftree_trs trs = {{x, 0, 0}, ftree_quat_identity(), {scale, scale, scale}};
    ftree_sample sample = {frame, parent, ftree_scaled(trs), true, stamp};
    require(ftree_tree_publish(tree, &sample, 1, NULL, NULL) == FTREE_OK);
}

static void fill_tree(ftree_tree *tree) {
    ftree_frame joints[] = {{"arm", "cart", FTREE_JOINT, .joint = {.name = "arm"}},
                            {"finger", "arm", FTREE_JOINT,
                             .joint = {.name = "finger", .mimic = "arm", .multiplier = 0.5}}};
    for (int i = 0; i < 2; i++) {
        joints[i].transform = ftree_rigid((ftree_pose){{0, 1, 0}, ftree_quat_identity()});
        joints[i].joint.type = FTREE_CONTINUOUS;
        joints[i].joint.axis.z = 1;
    }
    require(ftree_tree_set(tree, joints, 2, NULL, NULL) == FTREE_OK);
    for (int i = 0; i < 10; i++) {
        ftree_write_options at = {.has_stamp = true, .stamp = 10L * i};
        publish(tree, "cart", "world", i * i, 1, at.stamp);
        publish(tree, "cup", i < 5 ? "world" : "cart", i, i == 2 ? 2 : 1, at.stamp);
        require(!ftree_tree_set_joints(tree, &(ftree_position){"arm", ftree_wrap_angle(2 * i)}, 1,
                                       &at, NULL));
    }
}

static void send_definitions(segment_fixture *self) {
    wire_buffer packed = {0};
    pack_array(&packed, self->tree->nodes.count);
    for (node_id id = 0; id < self->tree->nodes.count; id++)
        replica_pack_shared(&packed, self->tree, id, self->slots[id]);
    msgpack_zone zone;
    msgpack_object list;
    ftree_error error;
    wire_decoder decoder = {.zone = &zone, .lenient = true, .error = &error};
    require(msgpack_zone_init(&zone, 4096) && unpack_scanned(packed.data, &zone, &list));
    replica_changes changes = {
        .reset = true, .shape = self->segment.shape, .frames = list.via.array};
    side_apply(&self->side, &decoder, &changes, 0, self->segment.fd);
    require(decoder.status == FTREE_OK);
    msgpack_zone_destroy(&zone);
    buffer_free(&packed);
}

void fixture_open(segment_fixture *self) {
    *self = (segment_fixture){.side.generation = side_new_generation()};
    ftree_tree_options options = {.monotonic_clock = read_clock};
    require(!ftree_tree_create(&options, &self->tree, NULL) &&
            !ftree_tree_create(&options, &self->side.tree, NULL) &&
            segment_create(&self->segment, 1 << 20));
    fill_tree(self->tree);
    for (node_id id = 0; id < self->tree->nodes.count; id++) {
        const tree_motion *motion = link_of(self->tree, id)->motion;
        require(!motion || slot_write(&self->segment, &self->slots[id], motion, TIME_MIN));
    }
    segment_commit(&self->segment);
    send_definitions(self);
}

void fixture_close(segment_fixture *self) {
    copy_pool_clear(&self->pool);
    side_clear(&self->side);
    segment_destroy(&self->segment);
    ftree_tree_destroy(self->tree);
}

void fixture_move_cart(segment_fixture *self, double x, ftree_time stamp) {
    publish(self->tree, "cart", "world", x, 1, stamp);
    node_id id = tree_find_frame(self->tree, "cart");
    require(slot_write(&self->segment, &self->slots[id], link_of(self->tree, id)->motion, stamp));
}

copy_outcome fixture_look_up(segment_fixture *self, const char *source,
                             const ftree_lookup_options *options, ftree_result *result,
                             ftree_error *error) {
    single_lookup lookup = {{{"world", &source, 1, options}, single_lookup_evaluate}, result};
    uint64_t shape;
    ftree_status status;
    return shared_lookup(&self->side, &self->pool, &lookup.base, &shape, &status, error);
}
