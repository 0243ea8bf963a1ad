/* `lookup`: one pose. */
#include "core/base/error.h"
#include "core/tree/read/explain.h"
#include "core/tree/read/lookup_fast.h"

ftree_status ftree_tree_lookup(const ftree_tree *tree, const char *target, const char *source,
                               const ftree_lookup_options *options, ftree_result *result,
                               ftree_error *error) {
    tree_reader reader;
    path_ends ends;
    path_answer answer;
    ftree_status status = path_start(&reader, tree, target, source, &options, &ends, error);
    if (status != FTREE_OK)
        return status;

    bool matrix = options->matrix;
    if (!options->fixed && lookup_fast(&reader, ends, options->time, result))
        return !matrix || path_convert_form(&reader, ends.source, true, &result->transform)
                   ? error_none(error)
                   : reader_explain(&reader, ends.target, ends.source, error);
    if (options->fixed) {
        node_id fixed;
        path_answer target_from_fixed;
        status = tree_require_frame(tree, options->fixed, "fixed frame", &fixed, error);
        if (status != FTREE_OK)
            return status;
        if (!path_evaluate_at(&reader, fixed, ends.source, options->source_time, &answer))
            return reader_explain(&reader, fixed, ends.source, error);
        if (!path_evaluate_at(&reader, ends.target, fixed, options->time, &target_from_fixed))
            return reader_explain(&reader, ends.target, fixed, error);
        path_apply_fixed(&target_from_fixed, &answer);
    } else if (!path_evaluate_at(&reader, ends.target, ends.source, options->time, &answer)) {
        return reader_explain(&reader, ends.target, ends.source, error);
    }
    if (!path_to_result(&reader, ends.target, ends.source, &answer, matrix, result))
        return reader_explain(&reader, ends.target, ends.source, error);
    return error_none(error);
}
