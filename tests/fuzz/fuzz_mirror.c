/* The input is the `changes` that a daemon sends to a mirror. Whatever readers are shown must be
 * safe to read. */
#include "client/lib/mirror/left_right.h"
#include "tests/fuzz/readers.h"

typedef struct visit {
    const ftree_tree *tree;
    size_t seen;
} visit;

static void read_from_frame(void *context, const ftree_frame_info *info) {
    visit *self = context;
    const char *name = info->frame.name;
    read_frame(&self->seen, info);
    ftree_lookup_options ways[] = {
        {.max_age = 1},
        {.time.kind = FTREE_COMMON, .matrix = true},
        {.time = ftree_at(info->oldest / 2 + info->newest / 2), .interpolation = FTREE_CUBIC}};
    ftree_result result;
    ftree_velocity velocity;
    ftree_error error;
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        ftree_tree_lookup(self->tree, NULL, name, &ways[i], &result, &error);
        ftree_tree_lookup_many(self->tree, name, NULL, 0, &ways[i], read_result, &self->seen,
                               &error);
    }
    ftree_tree_velocity(self->tree, NULL, name, 1e-9, NULL, &velocity, &error);
}

static void read_all(left_right *twin) {
    const mirror_side *side;
    atomic_uint *entered = left_right_enter(twin, &side);
    visit self = {side->tree, 0};
    ftree_tree_frames(self.tree, read_from_frame, &self);
    left_right_leave(entered);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    left_right twin = {0};
    client_channel channel;
    ftree_error error;
    if (left_right_create(&twin, &error) != FTREE_OK ||
        channel_create(&channel, &(ftree_client_options){.address = "unix:unused"}, &error))
        abort();
    scan_reset(&channel.scan);
    buffer_append(&channel.in, data, size);
    left_right_restart(&twin, 10);
    for (channel_message message; channel_next(&channel, &message, &error) == FTREE_OK;) {
        if (message.rpc.type != RPC_NOTIFICATION)
            continue;
        left_right_apply(&twin, &message, 0);
        if (message.decoder.status == FTREE_OK)
            left_right_publish(&twin, &message.decoder);
        /* After a failure, the mirror connects again. */
        if (message.decoder.status != FTREE_OK)
            left_right_restart(&twin, 10);
        read_all(&twin);
    }
    channel_destroy(&channel);
    left_right_destroy(&twin);
    return 0;
}
