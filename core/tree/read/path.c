#include "core/tree/read/path.h"

#include "core/base/error.h"
#include "core/tree/storage/transform.h"

/* The pose of `id` in `ancestor`. */
static bool multiply_up(tree_reader *reader, node_id id, node_id ancestor, ftree_transform *product,
                        path_summary *summary) {
    transform_set_pose(product, ftree_pose_identity());
    for (node_id first = id; id != ancestor; id = link_parent(reader, id)) {
        ftree_transform link;
        if (!link_evaluate(reader, id, &link, summary))
            return false;
        if (link.form == FTREE_FORM_POSE && product->form == FTREE_FORM_POSE)
            product->pose = ftree_pose_compose(link.pose, product->pose);
        else
            *product = id == first ? link : transform_compose(&link, product);
        reader->links++;
    }
    return true;
}

bool path_evaluate(tree_reader *reader, node_id target, node_id source, path_answer *answer) {
    answer->summary = EMPTY_SUMMARY;
    if (!route_find(reader, target, source, &answer->ancestor) ||
        !multiply_up(reader, source, answer->ancestor, &answer->transform, &answer->summary))
        return false;
    if (target == NO_NODE || target == answer->ancestor)
        return true;
    ftree_transform ancestor_from_target;
    if (!multiply_up(reader, target, answer->ancestor, &ancestor_from_target, &answer->summary))
        return false;
    if (!transform_is_finite(&ancestor_from_target))
        return reader_fail(reader, FTREE_LIMIT, source);
    return transform_between(&ancestor_from_target, &answer->transform, &answer->transform) ||
           reader_fail(reader, FTREE_SINGULAR, target);
}

static bool collect_newest_stamps(tree_reader *reader, node_id id, node_id ancestor,
                                  path_summary *summary) {
    for (; id != ancestor; id = link_of(reader->tree, id)->parent) {
        const tree_link *link = link_of(reader->tree, id);
        if (link->rest == FTREE_REST_STATIC)
            continue;
        if (link->motion->history.count == 0)
            return reader_fail(reader, FTREE_NO_DATA, id);
        summary_add_stamp(summary, link->motion->history.newest);
    }
    return true;
}

bool path_seek(tree_reader *reader, node_id target, node_id source, ftree_when when) {
    reader->timed = when.kind == FTREE_INSTANT;
    reader->instant = when.instant;
    if (when.kind != FTREE_COMMON)
        return true;
    node_id ancestor;
    path_summary summary = EMPTY_SUMMARY;
    if (!route_find(reader, target, source, &ancestor) ||
        !collect_newest_stamps(reader, source, ancestor, &summary) ||
        (target != NO_NODE && !collect_newest_stamps(reader, target, ancestor, &summary)))
        return false;
    if (summary.has_stamp)
        reader_seek(reader, summary.stamp);
    return true;
}

bool path_evaluate_at(tree_reader *reader, node_id target, node_id source, ftree_when when,
                      path_answer *answer) {
    if (!path_seek(reader, target, source, when) || !path_evaluate(reader, target, source, answer))
        return false;
    if (reader->timed) {
        answer->summary.has_stamp = true;
        answer->summary.stamp = reader->instant;
    }
    return true;
}

void path_apply_fixed(const path_answer *target_from_fixed, path_answer *answer) {
    answer->transform = transform_compose(&target_from_fixed->transform, &answer->transform);
    answer->ancestor = target_from_fixed->ancestor;
    summary_merge(&answer->summary, target_from_fixed->summary);
    answer->summary.has_stamp = target_from_fixed->summary.has_stamp;
    answer->summary.stamp = target_from_fixed->summary.stamp;
}

bool path_convert_form(tree_reader *reader, node_id source, bool matrix,
                       ftree_transform *transform) {
    if (matrix)
        *transform = ftree_matrix(ftree_transform_to_affine(transform));
    else if (transform->form != FTREE_FORM_POSE && transform_is_finite(transform) &&
             !transform_simplify(transform, RESULT_TOLERANCE))
        return reader_fail(reader, FTREE_SHEARED, source);
    return transform_is_finite(transform) || reader_fail(reader, FTREE_LIMIT, source);
}

bool path_to_result(tree_reader *reader, node_id target, node_id source, const path_answer *answer,
                    bool matrix, ftree_result *result) {
    result->transform = answer->transform;
    path_annotate(reader, target, answer->ancestor, answer->summary, result);
    return path_convert_form(reader, source, matrix, &result->transform);
}

ftree_status path_start(tree_reader *reader, const ftree_tree *tree, const char *target,
                        const char *source, const ftree_lookup_options **options, path_ends *ends,
                        ftree_error *error) {
    *ends = (path_ends){NO_NODE, NO_NODE};
    ftree_status status = reader_start(reader, tree, options, error);
    if (status == FTREE_OK && target)
        status = tree_require_frame(tree, target, "target", &ends->target, error);
    if (status == FTREE_OK)
        status = tree_require_frame(tree, source, "source", &ends->source, error);
    return status;
}

ftree_status path_refuse_fixed(const ftree_lookup_options *options, ftree_error *error) {
    return options->fixed
               ? error_set(error, FTREE_INVALID, NULL, "this read does not take a 'fixed' frame")
               : FTREE_OK;
}
