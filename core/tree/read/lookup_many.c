/* `lookup_many`. */
#include "core/base/error.h"
#include "core/tree/read/explain.h"
#include "core/tree/read/lookup_many_fast.h"
#include "core/tree/read/memo.h"

#include <stdlib.h>

/* Up to this many sources at one instant are quicker one by one than with a memo. */
enum {
    FEW_SOURCES = 4,
    MAX_SUGGESTIONS = 16
};

typedef struct source_entry {
    node_id id;
    ftree_time instant; /* under "common" */
} source_entry;

typedef struct lookup_many_call {
    tree_reader reader;
    path_memo memo;
    const ftree_lookup_options *options;
    node_id target;
    node_id base; /* what the sources are evaluated in: the fixed frame, or else the target */
    path_answer target_from_fixed;
    tree_fault fixed_fault;
    ARRAY(source_entry) sources;
    ftree_result_fn *on_result;
    void *context;
} lookup_many_call;

static void report_fault(lookup_many_call *call, node_id source, node_id of, node_id in) {
    ftree_error error;
    reader_explain(&call->reader, in, of, &error);
    call->on_result(call->context, name_of(call->reader.tree, source), NULL, &error);
}

static void report_answer(lookup_many_call *call, node_id source, path_answer *answer) {
    if (call->reader.timed) {
        answer->summary.has_stamp = true;
        answer->summary.stamp = call->reader.instant;
    }
    if (call->fixed_fault.status != FTREE_OK) {
        call->reader.fault = call->fixed_fault;
        report_fault(call, source, call->base, call->target);
        return;
    }
    if (call->options->fixed)
        path_apply_fixed(&call->target_from_fixed, answer);
    ftree_result result;
    if (path_to_result(&call->reader, call->target, source, answer, call->options->matrix, &result))
        call->on_result(call->context, name_of(call->reader.tree, source), &result, NULL);
    else
        report_fault(call, source, source, call->target);
}

/* Answers at the reader's time. Returns false if the whole call has failed. */
static bool answer_all(lookup_many_call *call, const source_entry *sources, size_t count) {
    bool few = count <= FEW_SOURCES;
    if (!few && !memo_start(&call->memo, &call->reader, call->base))
        return false;
    for (size_t i = 0; i < count; i++) {
        path_answer answer;
        if (few ? path_evaluate(&call->reader, call->base, sources[i].id, &answer)
                : memo_evaluate(&call->memo, sources[i].id, &answer))
            report_answer(call, sources[i].id, &answer);
        else if (call->reader.fault.status == FTREE_NO_MEMORY)
            return false;
        else
            report_fault(call, sources[i].id, sources[i].id, call->base);
    }
    return reader_within_budget(&call->reader);
}

/* Finds each source's common time. Sources without one are answered now and leave the list. */
static bool find_common_times(lookup_many_call *call) {
    tree_reader *reader = &call->reader;
    /* This pass only collects stamps. Ages and the product are checked at the common time. */
    uint64_t max_age = reader->max_age;
    bool strict = reader->strict;
    reader->max_age = 0;
    reader->strict = false;
    if (!memo_start(&call->memo, reader, call->base))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < call->sources.count; i++) {
        node_id id = call->sources.items[i].id;
        path_answer answer = {.summary = EMPTY_SUMMARY};
        bool good = memo_evaluate(&call->memo, id, &answer);
        bool resting = answer.summary.resting != NO_NODE;
        if (resting)
            good = reader_fail(reader, FTREE_NO_DATA, answer.summary.resting);
        if (answer.summary.has_stamp && !resting)
            call->sources.items[kept++] = (source_entry){id, answer.summary.stamp};
        else if (good)
            report_answer(call, id, &answer);
        else if (reader->fault.status == FTREE_NO_MEMORY)
            return false;
        else
            report_fault(call, id, id, call->base);
    }
    call->sources.count = kept;
    reader->max_age = max_age;
    reader->strict = strict;
    return true;
}

static int compare_instants(const void *left, const void *right) {
    const source_entry *a = left, *b = right;
    if (a->instant != b->instant)
        return a->instant < b->instant ? -1 : 1;
    return a->id < b->id ? -1 : a->id > b->id;
}

static bool answer_at(lookup_many_call *call, ftree_when when) {
    call->reader.timed = when.kind == FTREE_INSTANT;
    call->reader.instant = when.instant;
    if (when.kind != FTREE_COMMON || call->sources.count == 0)
        return answer_all(call, call->sources.items, call->sources.count);
    if (!find_common_times(call))
        return false;
    source_entry *sources = call->sources.items;
    qsort(sources, call->sources.count, sizeof *sources, compare_instants);
    for (size_t first = 0, end = 0; first < call->sources.count; first = end) {
        while (end < call->sources.count && sources[end].instant == sources[first].instant)
            end++;
        reader_seek(&call->reader, sources[first].instant);
        if (!answer_all(call, sources + first, end - first))
            return false;
    }
    return true;
}

/* ---- The sources ---- */

static bool list_tree(lookup_many_call *call) {
    const ftree_tree *tree = call->reader.tree;
    if (call->target == NO_NODE) {
        for (node_id id = 0; id < tree->nodes.count; id++)
            if (is_frame(tree, id) && !array_push(&call->sources, (source_entry){.id = id}))
                return false;
        return true;
    }
    node_id root = route_climb(&call->reader, call->target).id;
    for (node_id id = root; id != NO_NODE; id = tree_walk_next(tree, root, id))
        if (!array_push(&call->sources, (source_entry){.id = id}))
            return false;
    return true;
}

/* Lists the named sources, with NO_NODE for each that is unknown. A name that is found is valid. */
static ftree_status list_named(lookup_many_call *call, const char *const *names, size_t count,
                               ftree_error *error) {
    if (!array_reserve(&call->sources, count))
        return error_no_memory(error);
    for (size_t i = 0; i < count; i++) {
        const char *name = names[i] ? name_trim(names[i]) : NULL;
        node_id id = name ? tree_find_frame(call->reader.tree, name) : NO_NODE;
        if (id == NO_NODE && name_check(name, "source", error) != FTREE_OK)
            return FTREE_INVALID;
        call->sources.items[call->sources.count++] = (source_entry){.id = id};
    }
    return FTREE_OK;
}

/* Reports an error for each unknown source, and drops it from the list. */
static void answer_unknown(lookup_many_call *call, const char *const *names) {
    size_t kept = 0;
    for (size_t i = 0; i < call->sources.count; i++) {
        if (call->sources.items[i].id != NO_NODE) {
            call->sources.items[kept++] = call->sources.items[i];
            continue;
        }
        ftree_error error;
        tree_unknown_frame(call->reader.tree, names[i], "source", i - kept < MAX_SUGGESTIONS,
                           &error);
        call->on_result(call->context, name_trim(names[i]), NULL, &error);
    }
    call->sources.count = kept;
}

/* Lets the fast path answer the sources that it can, and drops those from the list. */
static void answer_fast(lookup_many_call *call) {
    fast_sources fast;
    if ((fast.count = call->sources.count) > MANY_FAST_MAX)
        return;
    for (size_t i = 0; i < fast.count; i++)
        fast.ids[i] = call->sources.items[i].id;
    lookup_many_fast(&call->reader, call->target, &fast, call->options, call->on_result,
                     call->context);
    for (size_t i = 0; i < fast.count; i++)
        call->sources.items[i].id = fast.ids[i];
    call->sources.count = fast.count;
}

/* Finds the target and the fixed frame. */
static ftree_status find_frames(lookup_many_call *call, const char *target, ftree_error *error) {
    const ftree_tree *tree = call->reader.tree;
    ftree_status status = FTREE_OK;
    call->target = NO_NODE;
    if (target)
        status = tree_require_frame(tree, target, "target", &call->target, error);
    call->base = call->target;
    if (status == FTREE_OK && call->options->fixed)
        status = tree_require_frame(tree, call->options->fixed, "fixed frame", &call->base, error);
    return status;
}

static ftree_status answer_call(lookup_many_call *call, const char *target,
                                const char *const *names, ftree_error *error) {
    ftree_error missing;
    ftree_status status = find_frames(call, target, &missing);
    if (status != FTREE_OK && (!names || status != FTREE_UNKNOWN_FRAME))
        return error_copy(error, &missing);
    if (status != FTREE_OK) {
        for (size_t i = 0; i < call->sources.count; i++)
            call->on_result(call->context, name_trim(names[i]), NULL, &missing);
        return error_none(error);
    }
    if (names)
        answer_unknown(call, names);
    else if (!list_tree(call))
        return error_no_memory(error);
    answer_fast(call);

    const ftree_lookup_options *options = call->options;
    if (options->fixed && !path_evaluate_at(&call->reader, call->target, call->base, options->time,
                                            &call->target_from_fixed))
        call->fixed_fault = call->reader.fault;
    return answer_at(call, options->fixed ? options->source_time : options->time)
               ? error_none(error)
               : reader_explain(&call->reader, NO_NODE, NO_NODE, error);
}

ftree_status ftree_tree_lookup_many(const ftree_tree *tree, const char *target,
                                    const char *const *sources, size_t count,
                                    const ftree_lookup_options *options, ftree_result_fn *on_result,
                                    void *context, ftree_error *error) {
    lookup_many_call call = {.options = options, .on_result = on_result, .context = context};
    ftree_status status = reader_start(&call.reader, tree, &call.options, error);
    if (status == FTREE_OK && sources)
        status = list_named(&call, sources, count, error);
    if (status == FTREE_OK)
        status = answer_call(&call, target, sources, error);
    free(call.sources.items);
    memo_free(&call.memo);
    return status;
}
