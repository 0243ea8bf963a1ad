/* Decides how new samples relate to a frame's history: whether they go on from it, jump far ahead
 * of it, or take back such a jump.
 *
 * A jump expires the whole history, so one stray stamp would make every later sample too old. The
 * history is therefore set aside until later calls confirm the jump, and comes back if the stream
 * goes on from where it was instead. */
#ifndef CORE_TREE_WRITE_CONTINUITY_H
#define CORE_TREE_WRITE_CONTINUITY_H

#include "core/tree/storage/nodes.h"

typedef enum continuity {
    STAMPS_CONTINUE, /* they may also be late, or too old */
    STAMPS_JUMP,
    STAMPS_RESUME, /* they go on from before an unconfirmed jump */
    STAMPS_RESTART /* they replace what the frame had before a restart of the daemon */
} continuity;

/* For samples from `first` to `last`. `motion` may be NULL. */
continuity continuity_of(const ftree_tree *tree, const tree_motion *motion, ftree_time first,
                         ftree_time last, ftree_time now);

/* Returns the instant that the history which the samples will join has reached. */
static inline ftree_time continuity_reached(const tree_motion *motion, continuity kind) {
    return kind == STAMPS_RESTART  ? TIME_MIN
           : kind == STAMPS_RESUME ? motion->jump.reached
                                   : motion_reached(motion);
}

/* Sets the history aside, brings it back or confirms a jump, before the samples are merged.
 * `reached` is what continuity_reached gave before the call changed anything. */
void continuity_apply(const ftree_tree *tree, tree_motion *motion, continuity kind,
                      ftree_time reached, const history_sample *samples, uint32_t count,
                      ftree_time now);

#endif
