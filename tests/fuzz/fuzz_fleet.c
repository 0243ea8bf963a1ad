/* The input is a series of messages from one owner. Each has a byte of flags, a length of two
 * bytes, and then its bytes. What the follower holds afterwards must be safe to write. */
#include "client/apps/fleet/import/owner.h"

#include <frametree/tree.h>

#include <math.h>
#include <string.h>

enum {
    TYPE_MASK = 3,
    IS_STORED = 4,
    /* The message gets the digest that it needs, which a fuzzer would never find. */
    MEND_DIGEST = 8,
    DIGEST_AT = 9,
    SNAPSHOT_AT = 29
};

static void mend_digest(const owner *source, message_type type, uint8_t *bytes, size_t size) {
    if (size < SNAPSHOT_AT)
        return;
    uint64_t digest = type == MESSAGE_DEFINITIONS
                          ? stable_hash(bytes + SNAPSHOT_AT, size - SNAPSHOT_AT)
                          : source->digest;
    for (size_t i = 0; i < sizeof digest; i++)
        bytes[DIGEST_AT + i] = (uint8_t)(digest >> (8 * i));
}

static bool is_outside(const char *name) {
    return name && strncmp(name, "r1/", 3) != 0;
}

static void check_frames(const frame_list *list) {
    ftree_frame *frames = allocate(list->frames.count, sizeof *frames);
    for (size_t i = 0; i < list->frames.count; i++) {
        const ftree_frame *frame = &list->frames.items[i].frame;
        if (!frame->imported || is_outside(frame->name) || is_outside(frame->parent) ||
            is_outside(frame->joint.name) || is_outside(frame->joint.mimic))
            abort();
        frames[i] = *frame;
    }
    ftree_tree *tree;
    if (ftree_tree_create(NULL, &tree, NULL) != FTREE_OK)
        abort();
    ftree_tree_set(tree, frames, list->frames.count, NULL, NULL);
    ftree_tree_destroy(tree);
    free(frames);
}

static void check_samples(const owner *source) {
    for (size_t i = 0; i < source->pending.count; i++) {
        uint32_t frame = source->pending.items[i];
        if (frame >= source->list.frames.count || source->states[frame].newest.frame != frame ||
            !frame_moves(&source->list.frames.items[frame].frame) ||
            isnan(source->states[frame].newest.refreshed))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    received_message message = {.owner = {"r1"}};
    owner *source = owner_create(&message.owner);
    sample_list scratch = {0};
    for (byte_reader in = {data, size, false}; in.left >= 3;) {
        uint64_t flags = get_uint(&in, 1), length = get_uint(&in, 2);
        length = length < in.left ? length : in.left;
        uint8_t *bytes = memcpy(allocate(length, 1), in.at, length);
        in.at += length;
        in.left -= length;
        message.type = flags & TYPE_MASK;
        message.is_stored = flags & IS_STORED;
        message.received += (double)(flags >> 4) / 4;
        message.bytes = (byte_reader){bytes, length, false};
        if (flags & MEND_DIGEST)
            mend_digest(source, message.type, bytes, length);
        owner_receive(source, &message, &scratch);
        free(bytes);
        check_samples(source);
    }
    check_frames(&source->list);
    owner_destroy(source);
    free(scratch.items);
    return 0;
}
