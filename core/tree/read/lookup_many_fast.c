#include "core/tree/read/lookup_many_fast.h"

#include "core/tree/read/kinematics.h"
#include "core/tree/read/path.h"

void lookup_many_fast(tree_reader *reader, node_id target, fast_sources *sources,
                      const ftree_lookup_options *options, ftree_result_fn *on_result,
                      void *context) {
    plan_step steps[MANY_FAST_MAX];
    node_id slots[2 * MANY_FAST_MAX];
    plan_route slot_routes[2 * MANY_FAST_MAX];
    ftree_chain_product products[MANY_FAST_MAX];
    step_result results[MANY_FAST_MAX];
    ftree_chain_factor factors[MANY_FAST_MAX / FTREE_CHAIN_LANES];
    ftree_pose links[MANY_FAST_MAX];
    plan_route routes[MANY_FAST_MAX];
    kinematic_plan plan = {.capacity = MANY_FAST_MAX,
                           .steps = steps,
                           .slots = slots,
                           .results = results,
                           .factors = factors,
                           .slot_routes = slot_routes,
                           .links = links,
                           .products = products};
    /* At the common time, whether a source is declined depends on the other sources. Its rounding
     * would then change with theirs, and wake its subscribers for nothing. */
    if (options->fixed || options->time.kind == FTREE_COMMON ||
        !plan_start(&plan, reader->tree, target))
        return;
    for (size_t i = 0; i < sources->count; i++)
        if (!plan_add(&plan, reader->tree, sources->ids[i], &routes[i]))
            return;
    if (!plan_run(&plan, reader, options->time))
        return;

    size_t declined = 0;
    for (size_t i = 0; i < sources->count; i++) {
        node_id id = sources->ids[i];
        ftree_result result;
        path_summary summary;
        result.transform.form = FTREE_FORM_POSE;
        result.transform.trs.scale = UNIT_SCALE;
        if (!plan_answer(&plan, routes[i], options->time, &result.transform.pose, &summary) ||
            (options->matrix && !path_convert_form(reader, id, true, &result.transform))) {
            sources->ids[declined++] = id;
            continue;
        }
        path_annotate(reader, target, routes[i].ancestor, summary, &result);
        on_result(context, name_of(reader->tree, id), &result, NULL);
    }
    sources->count = declined;
}
