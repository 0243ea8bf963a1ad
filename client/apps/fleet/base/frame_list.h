/* A list of frames that owns their strings. A zeroed list is empty. */
#ifndef CLIENT_APPS_FLEET_BASE_FRAME_LIST_H
#define CLIENT_APPS_FLEET_BASE_FRAME_LIST_H

#include "core/base/array.h"
#include "core/base/name_table.h"

#include <frametree/types.h>

#define NO_FRAME NAME_TABLE_NONE

typedef struct listed_frame {
    ftree_frame frame;
    uint64_t hash; /* frame_hash of the definition */
    /* Set by frame_list_index: the frame's parent, and the frame whose joint it mimics. Each is
     * NO_FRAME if the list has none. */
    size_t parent, leader;
    /* Only for frames that were read from the daemon. */
    bool has_sample, has_local_child;
    bool is_foreign;   /* It was imported, or it is a local link on another owner's frame. */
    bool may_be_mount; /* It has the prefix of a followed owner whose frames are not known. */
    ftree_time newest;
} listed_frame;

typedef struct frame_list {
    ARRAY(listed_frame) frames;
    name_table by_name;
} frame_list;

static inline bool frame_moves(const ftree_frame *frame) {
    return frame->kind == FTREE_JOINT ||
           (frame->kind == FTREE_DYNAMIC && frame->rest != FTREE_REST_STATIC);
}

/* The joint then moves only by the positions that it is given. */
static inline void joint_drop_mimic(ftree_joint *joint) {
    joint->mimic = NULL;
    joint->multiplier = 1;
    joint->offset = 0;
}

/* Equal definitions have equal hashes. The value is only for use within this process. */
uint64_t frame_hash(const ftree_frame *frame);
/* Returns the number of doubles that a transform of this form starts with. */
size_t transform_size(ftree_form form);

/* Copies the frame. The result is valid until the next call. */
listed_frame *frame_list_add(frame_list *list, const ftree_frame *frame);
/* Call it once, after the last frame is added. Returns false if two frames share a name. */
bool frame_list_index(frame_list *list);
/* Returns NULL if there is no such frame. */
listed_frame *frame_list_find(const frame_list *list, const char *name);
void frame_list_clear(frame_list *list);

#endif
