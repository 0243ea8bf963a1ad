/* The definitions as a revision left them, for the frames that the log has changed since. */
#ifndef SERVER_ARCHIVE_REVISION_H
#define SERVER_ARCHIVE_REVISION_H

#include "core/tree/storage/nodes.h"
#include "server/store/change_log.h"

#include <msgpack.h>

typedef struct former_frame {
    const char *name;
    const ftree_frame *definition; /* NULL if there was no such frame */
    bool removed_since;
} former_frame;

/* A zeroed one stands for today's definitions. */
typedef struct former_frames {
    ARRAY(former_frame) all;
    hash_index by_name;
    msgpack_zone zone;
} former_frames;

/* Free `self` even if this fails. It lets the tree yield. */
ftree_status former_frames_read(former_frames *self, ftree_tree *tree, const change_log *log,
                                uint64_t revision, ftree_error *error);
void former_frames_free(former_frames *self);

/* Returns NULL if the frame has not changed since. */
former_frame *former_frames_find(const former_frames *self, const ftree_tree *tree,
                                 const char *name);
/* Returns the name of the frame that had this joint then, or NULL. */
const char *former_frames_find_joint(const former_frames *self, const ftree_tree *tree,
                                     const char *joint);

#endif
