#include "core/tree/read/query.h"

#include "core/base/error.h"
#include "core/tree/read/explain.h"
#include "core/tree/read/kinematics.h"

#include <stdlib.h>

struct ftree_query {
    query_read_fn *read;
    void *owner;
    const char **target; /* a list of one name, or NULL */
    const char **sources;
    size_t count;

    bool compiled; /* for this generation and version; else each source is looked up by name */
    uint64_t generation, shape_version;
    kinematic_plan plan;
    plan_route routes[];
};

/* ---- Compiling ---- */

static void free_plan(kinematic_plan *plan) {
    free(plan->steps);
    free(plan->slots);
    free(plan->results);
    free(plan->factors);
    free(plan->links);
    free(plan->slot_routes);
    free(plan->products);
    *plan = (kinematic_plan){0};
}

static bool grow_plan(kinematic_plan *plan) {
    uint32_t capacity = plan->capacity ? 2 * plan->capacity : 16;
    free_plan(plan);
    *plan =
        (kinematic_plan){.capacity = capacity,
                         .steps = malloc(capacity * sizeof *plan->steps),
                         .slots = malloc(capacity * sizeof *plan->slots * 2),
                         .results = malloc(capacity * sizeof *plan->results),
                         .factors = malloc(capacity / FTREE_CHAIN_LANES * sizeof *plan->factors),
                         .links = malloc(capacity * sizeof *plan->links),
                         .slot_routes = malloc(capacity * sizeof *plan->slot_routes * 2),
                         .products = malloc(capacity * sizeof *plan->products)};
    if (plan->steps && plan->slots && plan->results && plan->factors && plan->links &&
        plan->slot_routes && plan->products)
        return true;
    free_plan(plan);
    return false;
}

/* Returns false if the plan is too small. A frame that is missing gets no route. */
static bool fill_plan(ftree_query *query, const ftree_tree *tree) {
    node_id target = query->target ? tree_find_frame(tree, *query->target) : NO_NODE;
    if (query->plan.capacity == 0 || !plan_start(&query->plan, tree, target))
        return false;
    for (size_t i = 0; i < query->count; i++) {
        node_id source = tree_find_frame(tree, query->sources[i]);
        query->routes[i] = (plan_route){NO_STEP, NO_STEP, NO_NODE};
        if (source != NO_NODE && (target != NO_NODE || !query->target) &&
            !plan_add(&query->plan, tree, source, &query->routes[i]))
            return false;
    }
    return true;
}

static void compile(ftree_query *query, query_subject subject) {
    while (!(query->compiled = fill_plan(query, subject.tree)) && grow_plan(&query->plan)) {
    }
    query->generation = subject.generation;
    query->shape_version = subject.tree->shape_version;
}

/* ---- Reading ---- */

/* Answers a source that the plan has declined, or gives its ordinary error. */
static ftree_status look_up(const ftree_query *query, tree_reader *reader, const char *source,
                            const ftree_lookup_options *options, ftree_pose *pose,
                            path_summary *summary, ftree_error *error) {
    const ftree_tree *tree = reader->tree;
    const char *target = query->target ? *query->target : NULL;
    ftree_lookup_options as_pose = *options;
    as_pose.matrix = false;
    ftree_result result;
    ftree_status status = ftree_tree_lookup(tree, target, source, &as_pose, &result, error);
    if (status == FTREE_SHEARED ||
        (status == FTREE_OK && result.transform.form != FTREE_FORM_POSE)) {
        reader_fail(reader, FTREE_NOT_RIGID, NO_NODE);
        return reader_explain(reader, target ? tree_find_frame(tree, target) : NO_NODE,
                              tree_find_frame(tree, source), error);
    }
    if (status != FTREE_OK)
        return status;
    *pose = result.transform.pose;
    *summary =
        (path_summary){result.stamp, result.at_rest ? tree_find_frame(tree, source) : NO_NODE,
                       result.has_stamp, result.restored, result.gap};
    return FTREE_OK;
}

ftree_status query_evaluate(ftree_query *query, query_subject subject,
                            const ftree_lookup_options *options, ftree_pose *poses,
                            ftree_query_info *info, ftree_error *error) {
    tree_reader reader;
    ftree_status status = reader_start(&reader, subject.tree, &options, error);
    if (status != FTREE_OK)
        return status;
    reader.source = subject.source;
    if (!query->compiled || query->generation != subject.generation ||
        query->shape_version != subject.tree->shape_version)
        compile(query, subject);
    ftree_when when = options->time;
    bool planned = query->compiled && !options->fixed && plan_run(&query->plan, &reader, when);

    path_summary all = EMPTY_SUMMARY;
    for (size_t i = 0; i < query->count; i++) {
        path_summary summary = EMPTY_SUMMARY;
        if (!planned || !plan_answer(&query->plan, query->routes[i], when, &poses[i], &summary))
            status = subject.source ? FTREE_PENDING
                                    : look_up(query, &reader, query->sources[i], options, &poses[i],
                                              &summary, error);
        if (status != FTREE_OK)
            return status;
        summary_merge(&all, summary);
    }
    if (info)
        *info = (ftree_query_info){.stamp = all.has_stamp ? all.stamp : 0,
                                   .has_stamp = all.has_stamp,
                                   .flags = summary_flags(all)};
    return error_none(error);
}

ftree_status ftree_query_read(ftree_query *query, const ftree_lookup_options *options,
                              ftree_pose *poses, ftree_query_info *info, ftree_error *error) {
    return query->read(query->owner, query, options, poses, info, error);
}

/* ---- Lifetime ---- */

ftree_status query_create(const char *target, const char *const *sources, size_t count,
                          query_read_fn *read, void *owner, ftree_query **query,
                          ftree_error *error) {
    ftree_query *made =
        count <= UINT32_MAX ? calloc(1, sizeof *made + count * sizeof(plan_route)) : NULL;
    *query = NULL;
    if (!made)
        return error_no_memory(error);
    made->read = read;
    made->owner = owner;
    made->count = count;
    ftree_status status = name_list_copy(sources, count, "source", &made->sources, error);
    if (status == FTREE_OK && target)
        status = name_list_copy(&target, 1, "target", &made->target, error);
    if (status != FTREE_OK) {
        ftree_query_destroy(made);
        return status;
    }
    *query = made;
    return error_none(error);
}

size_t query_names(const ftree_query *query, const char **target, const char *const **sources) {
    *target = query->target ? *query->target : NULL;
    *sources = query->sources;
    return query->count;
}

static ftree_status read_tree(void *tree, ftree_query *query, const ftree_lookup_options *options,
                              ftree_pose *poses, ftree_query_info *info, ftree_error *error) {
    return query_evaluate(query, (query_subject){.tree = tree}, options, poses, info, error);
}

ftree_status ftree_tree_prepare_query(const ftree_tree *tree, const char *target,
                                      const char *const *sources, size_t count, ftree_query **query,
                                      ftree_error *error) {
    ftree_status status =
        query_create(target, sources, count, read_tree, (void *)tree, query, error);
    if (status == FTREE_OK)
        compile(*query, (query_subject){.tree = tree});
    return status;
}

void ftree_query_destroy(ftree_query *query) {
    if (!query)
        return;
    free_plan(&query->plan);
    free(query->target);
    free(query->sources);
    free(query);
}
