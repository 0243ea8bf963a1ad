/* `lookup_many`. */
#include "core/base/error.h"
#include "core/tree/read/explain.h"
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

/* Lists the sources, and reports an error at once for each unknown name. */
static bool list_named(lookup_many_call *call, const char *const *names, size_t count) {
    if (!array_reserve(&call->sources, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        const char *name = name_trim(names[i]);
        node_id id = tree_find_frame(call->reader.tree, name);
        if (id != NO_NODE) {
            call->sources.items[call->sources.count++] = (source_entry){.id = id};
            continue;
        }
        ftree_error error;
        bool suggest = i - call->sources.count < MAX_SUGGESTIONS;
        tree_unknown_frame(call->reader.tree, name, "source", suggest, &error);
        call->on_result(call->context, name, NULL, &error);
    }
    return true;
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

ftree_status ftree_tree_lookup_many(const ftree_tree *tree, const char *target,
                                    const char *const *sources, size_t count,
                                    const ftree_lookup_options *options, ftree_result_fn *on_result,
                                    void *context, ftree_error *error) {
    lookup_many_call call = {.options = options, .on_result = on_result, .context = context};
    ftree_status status = reader_start(&call.reader, tree, &call.options, error);
    for (size_t i = 0; sources && i < count && status == FTREE_OK; i++)
        status = name_check(sources[i] ? name_trim(sources[i]) : NULL, "source", error);
    if (status != FTREE_OK)
        return status;

    ftree_error missing;
    if ((status = find_frames(&call, target, &missing)) != FTREE_OK) {
        if (!sources || status != FTREE_UNKNOWN_FRAME)
            return error_copy(error, &missing);
        for (size_t i = 0; i < count; i++)
            on_result(context, name_trim(sources[i]), NULL, &missing);
        return error_none(error);
    }

    bool done = (sources ? list_named(&call, sources, count) : list_tree(&call)) ||
                reader_fail(&call.reader, FTREE_NO_MEMORY, NO_NODE);
    bool fixed = call.options->fixed;
    if (done && fixed &&
        !path_evaluate_at(&call.reader, call.target, call.base, call.options->time,
                          &call.target_from_fixed))
        call.fixed_fault = call.reader.fault;
    done = done && answer_at(&call, fixed ? call.options->source_time : call.options->time);
    free(call.sources.items);
    memo_free(&call.memo);
    return done ? error_none(error) : reader_explain(&call.reader, NO_NODE, NO_NODE, error);
}
