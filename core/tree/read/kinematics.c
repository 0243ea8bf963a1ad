#include "core/tree/read/kinematics.h"

enum {
    LANES = FTREE_CHAIN_LANES
};

/* ---- Compiling ---- */

/* Returns the frame's slot, or the empty one where it belongs. */
static inline uint32_t find_slot(const kinematic_plan *plan, node_id id) {
    uint32_t mask = 2 * plan->capacity - 1, at = id & mask;
    while (plan->slots[at] != id && plan->slots[at] != NO_NODE)
        at = (5 * at + 1) & mask;
    return at;
}

static inline void remember_route(kinematic_plan *plan, node_id id, plan_route route) {
    uint32_t slot = find_slot(plan, id);
    plan->slots[slot] = id;
    plan->slot_routes[slot] = route;
}

static inline uint32_t add_step(kinematic_plan *plan, node_id id, uint32_t base, bool upward) {
    plan->steps[plan->step_count] = (plan_step){id, base, upward};
    return plan->step_count++;
}

bool plan_start(kinematic_plan *plan, const ftree_tree *tree, node_id target) {
    plan->step_count = plan->slot_count = 0;
    plan->target = target;
    memset(plan->slots, 0xff, sizeof *plan->slots * 2 * plan->capacity); /* NO_NODE */
    uint32_t step = NO_STEP;
    for (node_id id = target; id != NO_NODE; id = link_of(tree, id)->parent) {
        if (plan->slot_count++ == plan->capacity)
            return false;
        remember_route(plan, id, (plan_route){NO_STEP, step, id});
        if (link_of(tree, id)->parent != NO_NODE)
            step = add_step(plan, id, step, true);
    }
    return true;
}

bool plan_add(kinematic_plan *plan, const ftree_tree *tree, node_id source, plan_route *route) {
    /* Climb to a frame that is known, or to a root. The new steps are listed from the far end. */
    uint32_t unknown = 0, slot;
    node_id id = source;
    for (node_id parent; plan->slots[slot = find_slot(plan, id)] == NO_NODE &&
                         (parent = link_of(tree, id)->parent) != NO_NODE;
         id = parent) {
        if (plan->slot_count++ == plan->capacity)
            return false;
        plan->steps[plan->capacity - ++unknown].id = id;
    }
    *route = plan->slots[slot] == id
                 ? plan->slot_routes[slot]
                 : (plan_route){NO_STEP, NO_STEP, plan->target == NO_NODE ? id : NO_NODE};
    for (; unknown > 0; unknown--) {
        id = plan->steps[plan->capacity - unknown].id;
        route->source = add_step(plan, id, route->source, false);
        remember_route(plan, id, *route);
    }
    return true;
}

/* ---- Running ---- */

/* The state of one run. The links that need computing are listed for the kernel, and so are the
 * products. */
typedef struct plan_pass {
    fast_cursor cursor;
    bool timed;
    const shared_ring *ring; /* of the last link, if that was accepted */
    ftree_time newest;
    size_t lanes, products;
} plan_pass;

FAST_INLINE bool accept_link(plan_pass *pass, const tree_reader *reader, node_id id,
                             fast_link *link) {
    link->link = link_of(reader->tree, id);
    if (fast_link_accept_in(pass->ring, link))
        return true;
    if (!fast_link_accept(reader, false, link))
        return false;
    const tree_history *history = link->history;
    if (!history)
        return true;
    ftree_time instant = pass->cursor.instant;
    if (pass->timed && (instant < history->oldest || instant > history->newest))
        return false;
    pass->newest = history->newest > pass->newest ? history->newest : pass->newest;
    pass->ring = history->shared;
    return true;
}

/* Returns where the link's pose will be, or NULL to decline it. */
FAST_INLINE const ftree_pose *list_link(const kinematic_plan *plan, plan_pass *pass, fast_link link,
                                        ftree_pose *spare) {
    ftree_chain_factor *factor = &plan->factors[pass->lanes / LANES];
    size_t lane = pass->lanes % LANES;
    if (lane == 0)
        factor->turning = FTREE_CHAIN_ALL_LANES;
    if (fast_put_next_joint(factor, lane, &pass->cursor, link))
        return &plan->links[pass->lanes++];
    fast_blend blend = fast_link_blend(&pass->cursor, link, spare);
    if (pass->cursor.declined) {
        pass->cursor = fast_cursor_at(pass->cursor.instant);
        return NULL;
    }
    if (blend.amount == 0)
        return blend.from;
    fast_put_among_joints(factor, lane, blend);
    return &plan->links[pass->lanes++];
}

FAST_INLINE void list_step(const kinematic_plan *plan, plan_pass *pass, const tree_reader *reader,
                           plan_step step, step_result *result) {
    const step_result *base = step.base == NO_STEP ? NULL : &plan->results[step.base];
    fast_link link;
    result->pose = NULL;
    if ((base && !base->pose) || !accept_link(pass, reader, step.id, &link))
        return;
    const ftree_pose *pose = list_link(plan, pass, link, &result->spare);
    ftree_time stamp = link.history ? link.history->newest : TIME_MAX;
    result->stamp = base && base->stamp < stamp ? base->stamp : stamp;
    result->moves = link.history || (base && base->moves);
    result->pose = pose && base ? &result->product : pose;
    if (pose && base)
        plan->products[pass->products++] =
            step.upward ? (ftree_chain_product){pose, base->pose, &result->product}
                        : (ftree_chain_product){base->pose, pose, &result->product};
}

bool plan_run(kinematic_plan *plan, const tree_reader *reader, ftree_when when) {
    bool past = when.kind != FTREE_LATEST, timed = when.kind == FTREE_INSTANT;
    if (!fast_takes_options(reader, past) ||
        (past && !fast_ancestors_are_fixed(reader, plan->target)))
        return false;
    plan_pass pass = {.cursor = fast_cursor_at(timed ? when.instant : TIME_MAX),
                      .timed = timed,
                      .newest = TIME_MIN};
    const kinematic_plan arrays = *plan; /* the stores below cannot alias a copy */
    for (uint32_t i = 0; i < arrays.step_count; i++)
        list_step(&arrays, &pass, reader, arrays.steps[i], &arrays.results[i]);
    plan->newest = pass.newest;

    for (; pass.lanes % LANES != 0; pass.lanes++)
        fast_put_lane(&plan->factors[pass.lanes / LANES], pass.lanes % LANES, FAST_IDENTITY);
    const ftree_chain_kernel *kernel = ftree_chain_best();
    if (pass.lanes > 0)
        kernel->evaluate(plan->factors, pass.lanes / LANES, plan->links);
    kernel->compose(plan->products, pass.products);
    return true;
}
