/* The entries of a mirror's `changes`. Each copies the state of one frame from one tree to
 * another. */
#ifndef PROTO_MESSAGES_REPLICA_H
#define PROTO_MESSAGES_REPLICA_H

#include "core/tree/storage/nodes.h"
#include "proto/wire/buffer.h"
#include "proto/wire/decode.h"

/* Packs the frame's samples from the instant `from` on. With `link`, it also packs its
 * definition. */
void replica_pack(wire_buffer *out, const ftree_tree *tree, node_id id, bool link, ftree_time from);

/* Packs the frame's definition for a mirror that finds its samples in shared memory, at the offset
 * `slot`. That is 0 for a frame without samples. */
void replica_pack_shared(wire_buffer *out, const ftree_tree *tree, node_id id, uint64_t slot);

/* Takes the keys `slot` and `parent_ids` of an entry whose link was just applied. Either may be
 * NULL. */
typedef void replica_slot_fn(void *context, wire_decoder *decoder, node_id id, wire_value slot,
                             wire_value parent_ids);

/* One `changes` notification. It borrows from the unpacked message. */
typedef struct replica_changes {
    ftree_time clock; /* The daemon's monotonic clock when it packed them. */
    bool reset;       /* Start from an empty tree. */
    bool more;        /* The tree is incomplete until a message without this. */
    uint64_t shape;   /* That of the shared memory, or 0 if the samples come in the entries. */
    msgpack_object_array removed, frames;
    replica_slot_fn *on_slot; /* The caller may set these two after decoding. */
    void *context;
} replica_changes;

void replica_decode(wire_decoder *decoder, wire_value params, replica_changes *changes);

/* Applies the changes. Even if they are malformed, the tree stays safe to change and to destroy.
 * Ages count back from `packed`, on the tree's monotonic clock. Returns true if a frame may have
 * been left without a root. */
bool replica_apply(wire_decoder *decoder, const replica_changes *changes, ftree_time packed,
                   ftree_tree *tree);

/* Makes the frame a tombstone. Its children stay where they are. */
void replica_remove(ftree_tree *tree, node_id id);

/* Checks that every frame has a root, so that the tree is safe to read. Call it when the update is
 * complete, if replica_apply returned true. It visits every frame. */
void replica_verify(wire_decoder *decoder, ftree_tree *tree);

#endif
