#include "core/tree/write/continuity.h"

/* This many later calls on the new clock confirm a jump. */
#define CONFIRMATIONS 2
/* Without a usual interval, a sample resumes if it is this much nearer to the old stamps. */
#define RESUME_RATIO 100

static bool resumes(const ftree_tree *tree, const tree_motion *motion, ftree_time first,
                    ftree_time last) {
    const motion_jump *jump = &motion->jump;
    if (!jump->before || last <= jump->reached ||
        last >= instant_before(motion_reached(motion), tree->history_length) ||
        first < instant_before(jump->reached, tree->history_length))
        return false;
    uint64_t step = instant_distance(jump->reached, first > jump->reached ? first : last);
    uint64_t threshold = jump->before->history.gap_threshold;
    return step <= instant_distance(jump->reached, motion_reached(motion)) / RESUME_RATIO ||
           (threshold != UINT64_MAX && step <= threshold);
}

/* A publisher that was simply away for that long has not jumped. */
static bool jumps(const ftree_tree *tree, const tree_motion *motion, ftree_time last,
                  ftree_time now) {
    ftree_time reached = motion_reached(motion);
    if (motion->history.count == 0 || instant_before(last, tree->history_length) <= reached)
        return false;
    uint64_t away = now > motion->refreshed ? instant_distance(motion->refreshed, now) : 0;
    return away < instant_distance(reached, last) / 2;
}

continuity continuity_of(const ftree_tree *tree, const tree_motion *motion, ftree_time first,
                         ftree_time last, ftree_time now) {
    if (!motion)
        return STAMPS_CONTINUE;
    ftree_time reached = motion_reached(motion);
    reached = motion->overruled.until > reached ? motion->overruled.until : reached;
    if (motion->restored ||
        (motion->link_restored && first < instant_before(reached, tree->history_length)))
        return STAMPS_RESTART;
    if (resumes(tree, motion, first, last))
        return STAMPS_RESUME;
    return jumps(tree, motion, last, now) ? STAMPS_JUMP : STAMPS_CONTINUE;
}

/* If memory runs out, nothing is set aside, and the jump simply stands. */
static void set_aside(const ftree_tree *tree, tree_motion *motion, ftree_time reached,
                      const history_sample *samples, uint32_t count) {
    tree_motion *before =
        motion_copy(motion, motion->joint ? &motion->joint->definition : NULL, NO_NODE);
    if (!before)
        return;
    /* The call may also hold samples from before the jump. */
    uint32_t earlier = 0;
    for (;
         earlier < count && instant_before(samples[earlier].stamp, tree->history_length) <= reached;
         earlier++)
        reached = samples[earlier].stamp > reached ? samples[earlier].stamp : reached;
    history_plan plan = history_plan_merge(&before->history, samples, earlier,
                                           instant_before(reached, tree->history_length));
    if (!history_reserve(&before->history, &plan)) {
        motion_destroy(before);
        return;
    }
    history_merge(&before->history, &plan);
    motion_cut_spans(before, samples, earlier);
    motion->jump = (motion_jump){before, reached, 0};
}

static void bring_back(tree_motion *motion) {
    tree_motion *before = motion->jump.before, stray = *motion;
    motion->history = before->history;
    motion->spans = before->spans;
    motion->stamp_given = before->stamp_given;
    before->history = stray.history;
    before->spans = stray.spans;
    motion_forget_jump(motion);
}

void continuity_apply(const ftree_tree *tree, tree_motion *motion, continuity kind,
                      ftree_time reached, const history_sample *samples, uint32_t count,
                      ftree_time now) {
    ftree_time last = samples[count - 1].stamp;
    if (kind == STAMPS_JUMP)
        health_record_jump(&motion->health, reached, last, now);
    if (kind == STAMPS_RESUME)
        bring_back(motion);
    else if (motion->jump.before && last > reached && ++motion->jump.confirmations == CONFIRMATIONS)
        motion_forget_jump(motion);
    if (kind == STAMPS_JUMP && !motion->jump.before)
        set_aside(tree, motion, reached, samples, count);
}
