/* Forward kinematics: the fast path for many sources in one target. The routes are compiled into a
 * plan, a list of steps with each link once, which holds until the tree's shape changes.
 *
 * As in memo.h, a source's pose and the target's are both taken in their nearest common ancestor,
 * so a link above it costs no precision. */
#ifndef CORE_TREE_READ_KINEMATICS_H
#define CORE_TREE_READ_KINEMATICS_H

#include "core/tree/read/link_fast.h"
#include "core/tree/storage/transform.h"

#define NO_STEP UINT32_MAX

/* A step multiplies one link onto an earlier step, or else onto the identity. */
typedef struct plan_step {
    node_id id;
    uint32_t base;
    bool upward; /* the link goes on the left, as on the way up from the target */
} plan_step;

/* The steps that give a frame's pose and the target's in their common ancestor, or NO_STEP. */
typedef struct plan_route {
    uint32_t source, target;
    node_id ancestor; /* NO_NODE if the frames are in different trees */
} plan_route;

typedef struct step_result {
    const ftree_pose *pose; /* NULL if this step or one before it was declined */
    ftree_time stamp;       /* the oldest of the links' newest stamps */
    bool moves;
    ftree_pose product, spare;
} step_result;

/* The caller provides the arrays, which have `capacity` items unless stated. That is a power of
 * two, and at least the number of lanes. */
typedef struct kinematic_plan {
    uint32_t capacity, step_count, slot_count;
    node_id target;
    plan_step *steps;
    node_id *slots;          /* twice as many: a hash table of the frames met so far */
    plan_route *slot_routes; /* twice as many */
    step_result *results;
    ftree_chain_factor *factors; /* one for every FTREE_CHAIN_LANES */
    ftree_pose *links;
    ftree_chain_product *products;
    ftree_time newest; /* after plan_run: the latest of all the links' newest stamps */
} kinematic_plan;

/* These two return false if the plan is too small. A target of NO_NODE means each source's root. */
bool plan_start(kinematic_plan *plan, const ftree_tree *tree, node_id target);
bool plan_add(kinematic_plan *plan, const ftree_tree *tree, node_id source, plan_route *route);

/* Evaluates every step. Returns false to decline all of them. */
bool plan_run(kinematic_plan *plan, const tree_reader *reader, ftree_when when);

/* Gives one source's pose and summary after plan_run, or returns false to decline that source. */
FAST_INLINE bool plan_answer(const kinematic_plan *plan, plan_route route, ftree_when when,
                             ftree_pose *pose, path_summary *summary) {
    static const step_result none = {.pose = &fast_identity, .stamp = TIME_MAX};
    const step_result *source = route.source == NO_STEP ? &none : &plan->results[route.source];
    const step_result *target = route.target == NO_STEP ? &none : &plan->results[route.target];
    if (route.ancestor == NO_NODE || !source->pose || !target->pose)
        return false;
    *summary =
        (path_summary){.stamp = source->stamp < target->stamp ? source->stamp : target->stamp,
                       .resting = NO_NODE,
                       .has_stamp = source->moves || target->moves};
    /* The steps have each link's newest pose, which is at the common time if their stamps agree. */
    if (when.kind == FTREE_COMMON && summary->stamp < plan->newest)
        return false;
    if (when.kind == FTREE_INSTANT) {
        summary->stamp = when.instant;
        summary->has_stamp = true;
    }
    *pose = target == &none ? *source->pose : pose_between(*target->pose, *source->pose);
    return pose_is_finite(pose);
}

#endif
