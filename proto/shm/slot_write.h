/* Copies a frame's samples into its slot in the segment. Readers see the result after
 * segment_commit. Call these at most once for a slot between two commits. */
#ifndef PROTO_SHM_SLOT_WRITE_H
#define PROTO_SHM_SLOT_WRITE_H

#include "core/tree/storage/motion.h"
#include "proto/shm/writer.h"

/* Brings the slot up to date, given that no sample before `from` was added or changed. If `*slot`
 * is 0, it is allocated first. Both functions return false if there is no room, and the segment
 * must then be abandoned. */
bool slot_write(segment_writer *segment, uint64_t *slot, const tree_motion *motion,
                ftree_time from);
/* Frees the slot, if there is one, and sets `*slot` to 0. */
bool slot_free(segment_writer *segment, uint64_t *slot);

#endif
