#include "client/lib/mirror/shared_read.h"

#include "client/lib/mirror/shared_fetch.h"
#include "core/base/error.h"
#include "core/tree/read/lookup_fast.h"

ftree_status single_lookup_evaluate(const mirror_lookup *self, query_subject subject,
                                    ftree_error *error) {
    const char *target = self->scope.target, *source = self->scope.sources[0];
    const ftree_lookup_options *options = self->scope.options;
    ftree_result *result = ((const single_lookup *)self)->result;
    if (!subject.source)
        return ftree_tree_lookup(subject.tree, target, source, options, result, error);
    tree_reader reader;
    path_ends ends;
    ftree_status status = path_start(&reader, subject.tree, target, source, &options, &ends, error);
    if (status != FTREE_OK)
        return status;
    reader.source = subject.source;
    return !options->fixed && lookup_fast(&reader, ends, options->time, result) &&
                   (!options->matrix ||
                    path_convert_form(&reader, ends.source, true, &result->transform))
               ? error_none(error)
               : FTREE_PENDING;
}

static bool is_missing(const mirror_side *side, const char *name, const ftree_error *error) {
    return name && strcmp(name_trim(name), error->name) == 0 &&
           tree_find_frame(side->tree, error->name) == NO_NODE;
}

/* The message for an unknown name suggests another. Only the side has them all. */
static void suggest_from_side(const mirror_side *side, const lookup_scope *scope,
                              ftree_error *error) {
    const char *fixed = scope->options ? scope->options->fixed : NULL, *name = NULL;
    if (is_missing(side, scope->target, error))
        name = scope->target;
    else if (is_missing(side, fixed, error))
        name = fixed;
    for (size_t i = 0; !name && i < scope->count; i++)
        name = is_missing(side, scope->sources[i], error) ? scope->sources[i] : NULL;
    if (name)
        tree_unknown_frame(side->tree, name, "frame", true, error);
}

static __attribute__((noinline)) copy_outcome
evaluate_on_copy(const mirror_side *side, copy_pool *pool, const mirror_lookup *lookup,
                 uint64_t *shape, ftree_status *status, ftree_error *error) {
    local_copy *copy = copy_pool_take(pool);
    copy_outcome outcome =
        copy ? local_copy_window(copy, side, &lookup->scope, shape) : COPY_NO_MEMORY;
    if (outcome == COPY_DONE)
        *status =
            lookup->evaluate(lookup, (query_subject){copy->tree, copy->generation, NULL}, error);
    if (outcome == COPY_DONE && *status == FTREE_UNKNOWN_FRAME && error)
        suggest_from_side(side, &lookup->scope, error);
    copy_pool_put(pool, copy);
    return outcome;
}

copy_outcome shared_lookup(const mirror_side *side, copy_pool *pool, const mirror_lookup *lookup,
                           uint64_t *shape, ftree_status *status, ftree_error *error) {
    uint64_t sequence = segment_sequence(&side->segment);
    if (view_header(&side->segment)->shape == side->shape) {
        shared_fetch fetch;
        shared_fetch_start(&fetch, side, sequence, lookup->scope.options);
        *status = lookup->evaluate(
            lookup, (query_subject){side->tree, side->generation, &fetch.source}, error);
        if (*status != FTREE_PENDING)
            return segment_is_unchanged(&side->segment, sequence) ? COPY_DONE : COPY_TORN;
    }
    return evaluate_on_copy(side, pool, lookup, shape, status, error);
}
