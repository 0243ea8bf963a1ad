/* `transform` with `times`: each point is carried with the pose of its own instant. Every pose is
 * found before any point is written, because `out` may be `in` and a refusal must leave it alone.
 */
#include "core/base/error.h"
#include "core/base/name.h"
#include "core/tree/read/deskew_apply.h"
#include "core/tree/read/distinct_instants.h"
#include "core/tree/read/explain.h"
#include "core/tree/read/path.h"
#include "core/tree/storage/validate.h"

#include <frametree/tree.h>
#include <stdlib.h>

typedef struct sweep {
    const ftree_tree *tree;
    const char *target, *source; /* the ends of the path that is taken at each instant */
    ftree_lookup_options options;
    distinct_instants instants;
    ftree_affine *matrices; /* one for each distinct instant */
    ftree_flags flags;
} sweep;

/* The poses use the matrices' memory. They are converted from the last one, so that none is
 * overwritten before it is read. */
static ftree_status evaluate_rigid(sweep *self, ftree_error *error) {
    size_t count = self->instants.list.count;
    ftree_status status = ftree_tree_trajectory_with_flags(
        self->tree, self->target, self->source, self->instants.list.items, count, &self->options,
        (ftree_pose *)self->matrices, &self->flags, error);
    for (size_t i = count; status == FTREE_OK && i-- > 0;) {
        ftree_pose pose;
        memcpy(&pose, (const char *)self->matrices + i * sizeof pose, sizeof pose);
        self->matrices[i] = ftree_affine_from_pose(pose);
    }
    return status;
}

/* For a path with scale or shear, which a trajectory refuses. */
static ftree_status evaluate_affine(sweep *self, ftree_error *error) {
    tree_reader reader;
    path_ends ends;
    const ftree_lookup_options *options = &self->options;
    ftree_status status =
        path_start(&reader, self->tree, self->target, self->source, &options, &ends, error);
    path_summary summary = EMPTY_SUMMARY;
    for (size_t i = 0; status == FTREE_OK && i < self->instants.list.count; i++) {
        path_answer answer;
        reader_seek(&reader, self->instants.list.items[i]);
        if (!path_evaluate(&reader, ends.target, ends.source, &answer) ||
            !reader_within_budget(&reader) ||
            !path_convert_form(&reader, ends.source, true, &answer.transform))
            return reader_explain(&reader, ends.target, ends.source, error);
        path_keep_root(&ends, &answer);
        summary_merge(&summary, answer.summary);
        self->matrices[i] = answer.transform.matrix;
    }
    self->flags = summary_flags(summary);
    return status;
}

/* Appends the second leg, if there is one, and makes each matrix suit the kind of the points. */
static ftree_status finish_matrices(sweep *self, const ftree_affine *target_from_fixed,
                                    ftree_vector_kind kind, ftree_error *error) {
    for (size_t i = 0; i < self->instants.list.count; i++) {
        ftree_affine *matrix = &self->matrices[i];
        if (target_from_fixed)
            *matrix = ftree_affine_compose(*target_from_fixed, *matrix);
        if (target_from_fixed && !ftree_affine_is_finite(*matrix))
            return error_set(error, FTREE_LIMIT, NULL, "the pose of '%s' is too large for a double",
                             name_trim(self->source));
        ftree_mat3 linear = ftree_affine_linear(*matrix);
        if (kind == FTREE_NORMALS && !ftree_affine_normal_matrix(*matrix, &linear))
            return error_set(error, FTREE_SINGULAR, NULL,
                             "the pose of '%s' is singular, so it cannot transform normals",
                             name_trim(self->source));
        if (kind != FTREE_POINTS)
            *matrix = ftree_affine_make(linear, (ftree_vec3){0, 0, 0});
    }
    return FTREE_OK;
}

static ftree_status carry(sweep *self, ftree_points *points, const ftree_time *times,
                          const ftree_affine *target_from_fixed, ftree_error *error) {
    if (!distinct_instants_find(&self->instants, points, times, self->tree->hash_seed) ||
        !(self->matrices = malloc((self->instants.list.count + 1) * sizeof *self->matrices)))
        return error_no_memory(error);
    self->matrices[0] = ftree_affine_identity(); /* for a cloud whose points are all missing */
    ftree_status status = evaluate_rigid(self, error);
    if (status == FTREE_NOT_RIGID)
        status = evaluate_affine(self, error);
    if (status == FTREE_OK)
        status = finish_matrices(self, target_from_fixed, points->kind, error);
    if (status != FTREE_OK)
        return status;
    if (self->options.strict && points->dtype == FTREE_F32 &&
        deskew_apply(self->matrices, self->instants.index, points, false))
        return error_imprecise(error);
    self->flags.imprecise = deskew_apply(self->matrices, self->instants.index, points, true);
    return error_none(error);
}

static ftree_status find_second_leg(const ftree_tree *tree, const char *target,
                                    ftree_lookup_options options, ftree_result *leg,
                                    ftree_error *error) {
    const char *fixed = options.fixed;
    node_id id;
    ftree_status status = tree_require_frame(tree, fixed, "fixed frame", &id, error);
    options.fixed = NULL;
    options.matrix = true;
    return status == FTREE_OK ? ftree_tree_lookup(tree, target, fixed, &options, leg, error)
                              : status;
}

ftree_status ftree_tree_deskew(const ftree_tree *tree, const char *target, const char *source,
                               ftree_points *points, const ftree_time *times,
                               const ftree_lookup_options *options, ftree_error *error) {
    sweep self = {.tree = tree, .target = target, .source = source};
    if (options)
        self.options = *options;
    if (validate_deskew(points, times, &self.options, error) != FTREE_OK)
        return FTREE_INVALID;
    if (points->count >= UINT32_MAX)
        return error_set(error, FTREE_LIMIT, NULL, "one call takes fewer than 2^32 points");
    const char *fixed = self.options.fixed;
    ftree_result leg = {0};
    ftree_status status = FTREE_OK;
    if (fixed) {
        status = find_second_leg(tree, target, self.options, &leg, error);
        self.target = fixed;
        self.options.fixed = NULL;
        self.options.time = (ftree_when){0};
    }
    if (status == FTREE_OK)
        status = carry(&self, points, times, fixed ? &leg.transform.matrix : NULL, error);
    if (status == FTREE_OK) {
        points->has_stamp = leg.has_stamp;
        points->stamp = leg.stamp;
        points->flags = self.flags;
        points->flags.at_rest |= leg.at_rest;
        points->flags.restored |= leg.restored;
        points->flags.gap |= leg.gap;
    }
    distinct_instants_free(&self.instants);
    free(self.matrices);
    return status;
}
