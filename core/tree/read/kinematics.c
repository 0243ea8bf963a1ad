#include "core/tree/read/kinematics.h"

enum {
    LANES = FTREE_CHAIN_LANES
};

/* ---- Compiling ---- */

/* Returns the frame's slot, or the empty one where it belongs. */
static inline plan_slot *find_slot(const kinematic_plan *plan, node_id id) {
    uint32_t mask = 2 * plan->capacity - 1, at = id & mask;
    while (plan->slots[at].id != id && plan->slots[at].id != NO_NODE)
        at = (5 * at + 1) & mask;
    return &plan->slots[at];
}

static inline uint32_t add_step(kinematic_plan *plan, node_id id, uint32_t base, bool upward) {
    plan->steps[plan->step_count] = (plan_step){id, base, upward};
    return plan->step_count++;
}

bool plan_start(kinematic_plan *plan, const ftree_tree *tree, node_id target) {
    plan->step_count = plan->slot_count = 0;
    plan->target = target;
    for (uint32_t i = 0; i < 2 * plan->capacity; i++)
        plan->slots[i].id = NO_NODE;
    uint32_t step = NO_STEP;
    for (node_id id = target; id != NO_NODE; id = link_of(tree, id)->parent) {
        if (plan->slot_count++ == plan->capacity)
            return false;
        *find_slot(plan, id) = (plan_slot){id, {NO_STEP, step, id}};
        if (link_of(tree, id)->parent != NO_NODE)
            step = add_step(plan, id, step, true);
    }
    return true;
}

bool plan_add(kinematic_plan *plan, const ftree_tree *tree, node_id source, plan_route *route) {
    /* Climb to a frame that is known, or to a root. The new steps are listed from the far end. */
    uint32_t unknown = 0;
    plan_slot *slot;
    node_id id = source;
    for (node_id parent; (slot = find_slot(plan, id))->id == NO_NODE &&
                         (parent = link_of(tree, id)->parent) != NO_NODE;
         id = parent) {
        if (plan->slot_count++ == plan->capacity)
            return false;
        plan->steps[plan->capacity - ++unknown].id = id;
    }
    *route = slot->id == id
                 ? slot->route
                 : (plan_route){NO_STEP, NO_STEP, plan->target == NO_NODE ? id : NO_NODE};
    for (; unknown > 0; unknown--) {
        id = plan->steps[plan->capacity - unknown].id;
        route->source = add_step(plan, id, route->source, false);
        *find_slot(plan, id) = (plan_slot){id, *route};
    }
    return true;
}

/* ---- Running ---- */

/* Points each result at its link's pose. Poses that need computing go to the kernel's lanes, whose
 * number it returns. */
static inline size_t gather_links(kinematic_plan *plan, const tree_reader *reader,
                                  ftree_when when) {
    bool timed = when.kind == FTREE_INSTANT;
    fast_cursor cursor = fast_cursor_at(timed ? when.instant : TIME_MAX);
    ftree_time newest = TIME_MIN;
    size_t lanes = 0;
    for (uint32_t i = 0; i < plan->step_count; i++) {
        step_result *result = &plan->results[i];
        fast_link link;
        result->link = NULL;
        if (!fast_link_find(reader, plan->steps[i].id, &link))
            continue;
        const tree_history *history = link.history;
        result->moves = history;
        result->stamp = history ? history->newest : TIME_MAX;
        if (history && timed && (when.instant < history->oldest || when.instant > history->newest))
            continue;
        newest = history && history->newest > newest ? history->newest : newest;
        fast_blend blend = fast_link_blend(&cursor, link, &result->pose);
        if (cursor.declined) {
            cursor = fast_cursor_at(cursor.instant);
        } else if (blend.amount == 0) {
            result->link = blend.from;
        } else {
            if (lanes % LANES == 0)
                plan->factors[lanes / LANES].turning = 0;
            fast_put_lane(&plan->factors[lanes / LANES], lanes % LANES, blend);
            result->link = &plan->links[lanes++];
        }
    }
    plan->newest = newest;
    return lanes;
}

static inline void multiply_steps(kinematic_plan *plan) {
    for (uint32_t i = 0; i < plan->step_count; i++) {
        plan_step step = plan->steps[i];
        step_result *result = &plan->results[i];
        const step_result *base = step.base == NO_STEP ? NULL : &plan->results[step.base];
        if (base && !base->link)
            result->link = NULL;
        if (!result->link)
            continue;
        if (!base) {
            result->pose = *result->link;
            continue;
        }
        const ftree_pose *left = step.upward ? result->link : &base->pose;
        result->pose = ftree_pose_compose(*left, step.upward ? base->pose : *result->link);
        result->stamp = base->stamp < result->stamp ? base->stamp : result->stamp;
        result->moves |= base->moves;
    }
}

bool plan_run(kinematic_plan *plan, const tree_reader *reader, ftree_when when) {
    bool past = when.kind != FTREE_LATEST;
    if (!fast_takes_options(reader, past) ||
        (past && !fast_ancestors_are_fixed(reader, plan->target)))
        return false;
    const tree_reader local = *reader; /* the stores below cannot alias it */
    size_t lanes = gather_links(plan, &local, when);
    for (; lanes % LANES != 0; lanes++)
        fast_put_lane(&plan->factors[lanes / LANES], lanes % LANES, FAST_IDENTITY);
    if (lanes > 0)
        ftree_chain_best()->evaluate(plan->factors, lanes / LANES, plan->links);
    multiply_steps(plan);
    return true;
}
