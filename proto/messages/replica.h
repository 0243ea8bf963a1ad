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

/* One `changes` notification. It borrows from the unpacked message. */
typedef struct replica_changes {
    ftree_time clock; /* The daemon's monotonic clock when it packed them. */
    bool reset;       /* Start from an empty tree. */
    bool more;        /* The tree is incomplete until a message without this. */
    msgpack_object_array removed, frames;
} replica_changes;

void replica_decode(wire_decoder *decoder, wire_value params, replica_changes *changes);

/* Applies the changes. Even if they are malformed, the tree stays safe to change and to destroy.
 * Ages count back from `packed`, on the tree's monotonic clock. Returns true if a frame may have
 * been left without a root. */
bool replica_apply(wire_decoder *decoder, const replica_changes *changes, ftree_time packed,
                   ftree_tree *tree);

/* Checks that every frame has a root, so that the tree is safe to read. Call it when the update is
 * complete, if replica_apply returned true. It visits every frame. */
void replica_verify(wire_decoder *decoder, ftree_tree *tree);

#endif
