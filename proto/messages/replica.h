/* The entries of a mirror's `changes`: one frame's state, straight from one tree into another. */
#ifndef PROTO_MESSAGES_REPLICA_H
#define PROTO_MESSAGES_REPLICA_H

#include "core/tree/storage/nodes.h"
#include "proto/wire/buffer.h"
#include "proto/wire/decode.h"

/* The samples from `from` on, and with `link` all the rest. */
void replica_pack(wire_buffer *out, const ftree_tree *tree, node_id id, bool link, ftree_time from);

/* One `changes` notification. */
typedef struct replica_changes {
    ftree_time clock; /* the daemon's monotonic one, when it packed them */
    bool reset;       /* start from an empty tree */
    bool more;        /* the tree is not whole again until one without it */
    msgpack_object_array removed, frames;
} replica_changes;

void replica_decode(wire_decoder *decoder, wire_value params, replica_changes *changes);

/* Whatever the changes hold, it leaves a tree that is safe to change further and to destroy. Ages
 * count back from `packed`, on the tree's monotonic clock. Returns true if a frame may have been
 * left without a root. */
bool replica_apply(wire_decoder *decoder, const replica_changes *changes, ftree_time packed,
                   ftree_tree *tree);

/* Makes sure that such a tree, once it is whole, is safe to read. It visits every frame. */
void replica_verify(wire_decoder *decoder, ftree_tree *tree);

#endif
