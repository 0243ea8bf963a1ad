/* `trajectory`. */
#include "core/base/error.h"
#include "core/tree/read/explain.h"
#include "core/tree/read/path.h"
#include "core/tree/read/trajectory_fast.h"
#include "core/tree/storage/transform.h"

static bool evaluate_rigid(tree_reader *reader, path_ends *ends, ftree_time instant,
                           ftree_pose *pose, path_summary *summary) {
    path_answer answer;
    reader_seek(reader, instant);
    if (!path_evaluate(reader, ends->target, ends->source, &answer) ||
        !reader_within_budget(reader))
        return false;
    if (!transform_is_finite(&answer.transform))
        return reader_fail(reader, FTREE_LIMIT, ends->source);
    if (answer.transform.form != FTREE_FORM_POSE &&
        (!transform_simplify(&answer.transform, RESULT_TOLERANCE) ||
         answer.transform.form != FTREE_FORM_POSE))
        return reader_fail(reader, FTREE_NOT_RIGID, ends->source);
    path_keep_root(ends, &answer);
    summary_merge(summary, answer.summary);
    *pose = answer.transform.pose;
    return true;
}

ftree_status ftree_tree_trajectory_with_flags(const ftree_tree *tree, const char *target,
                                              const char *source, const ftree_time *times,
                                              size_t count, const ftree_lookup_options *options,
                                              ftree_pose *poses, ftree_flags *flags,
                                              ftree_error *error) {
    tree_reader reader;
    path_ends ends;
    ftree_status status = path_start(&reader, tree, target, source, &options, &ends, error);
    if (status != FTREE_OK || (status = path_refuse_fixed(options, error)) != FTREE_OK)
        return status;
    fast_path path;
    path_summary summary = EMPTY_SUMMARY;
    bool fast = fast_find(&reader, ends.target, ends.source, true, &path);
    for (size_t i = 0; i < count;) {
        bool in_lanes =
            fast && count - i >= FTREE_CHAIN_LANES && trajectory_fast(&path, &times[i], &poses[i]);
        if (!in_lanes && !evaluate_rigid(&reader, &ends, times[i], &poses[i], &summary))
            return reader_explain(&reader, ends.target, ends.source, error);
        i += in_lanes ? FTREE_CHAIN_LANES : 1;
    }
    if (flags)
        *flags = summary_flags(summary);
    return error_none(error);
}

ftree_status ftree_tree_trajectory(const ftree_tree *tree, const char *target, const char *source,
                                   const ftree_time *times, size_t count,
                                   const ftree_lookup_options *options, ftree_pose *poses,
                                   ftree_error *error) {
    return ftree_tree_trajectory_with_flags(tree, target, source, times, count, options, poses,
                                            NULL, error);
}
