/* `transform`: carries points, directions or normals from one frame to another. */
#include "core/base/error.h"
#include "core/base/name.h"
#include "core/base/tolerance.h"
#include "core/tree/storage/validate.h"

#include <frametree/tree.h>

/* Floats are taken this many triples at a time, so that each batch is checked while in cache. */
enum {
    BATCH = 1024
};

static size_t batch_size(const ftree_points *points, size_t done) {
    return points->count - done < BATCH ? points->count - done : BATCH;
}

static bool any_imprecise(const float *values, size_t count) {
    int found = 0;
    for (size_t i = 0; i < count; i++)
        found |= -(fabsf(values[i]) >= IMPRECISE_FLOAT);
    return found;
}

/* With a NULL `out` it only finds out whether the results would be imprecise. */
static void apply_f32(const ftree_affine *matrix, ftree_points *points, float *out) {
    float scratch[3 * BATCH];
    for (size_t done = 0; done < points->count; done += BATCH) {
        size_t count = batch_size(points, done);
        float *results = out ? out + 3 * done : scratch;
        ftree_affine_apply_f32(matrix, points->kind, (const float *)points->in + 3 * done, results,
                               count);
        points->flags.imprecise = points->flags.imprecise || any_imprecise(results, 3 * count);
    }
}

static bool apply_f64(const ftree_affine *matrix, const ftree_points *points) {
    double *out = points->out;
    for (size_t i = 0; points->dtype == FTREE_F32_TO_F64 && i < 3 * points->count; i++)
        out[i] = ((const float *)points->in)[i];
    return ftree_affine_apply_f64(
        matrix, points->kind, points->dtype == FTREE_F64 ? points->in : out, out, points->count);
}

static ftree_status apply(const ftree_affine *matrix, ftree_points *points, const char *source,
                          bool strict, ftree_error *error) {
    bool applied = true;
    if (points->dtype != FTREE_F32) {
        applied = apply_f64(matrix, points);
    } else if (points->kind == FTREE_NORMALS) {
        applied =
            ftree_affine_apply_f32(matrix, points->kind, points->in, points->out, points->count);
    } else {
        /* `out` may be `in`, which a refusal must leave as it was. */
        if (strict)
            apply_f32(matrix, points, NULL);
        if (strict && points->flags.imprecise)
            return error_imprecise(error);
        apply_f32(matrix, points, points->out);
    }
    return applied ? FTREE_OK
                   : error_set(error, FTREE_SINGULAR, NULL,
                               "the pose of '%s' is singular, so it cannot transform normals",
                               name_trim(source));
}

ftree_status ftree_tree_transform(const ftree_tree *tree, const char *target, const char *source,
                                  ftree_points *points, const ftree_lookup_options *options,
                                  ftree_error *error) {
    if (validate_points(points, error) != FTREE_OK)
        return FTREE_INVALID;
    ftree_lookup_options as_matrix = options ? *options : (ftree_lookup_options){0};
    as_matrix.matrix = true;
    ftree_result pose;
    ftree_status status = ftree_tree_lookup(tree, target, source, &as_matrix, &pose, error);
    if (status != FTREE_OK)
        return status;
    points->has_stamp = pose.has_stamp;
    points->stamp = pose.stamp;
    points->flags =
        (ftree_flags){.at_rest = pose.at_rest, .restored = pose.restored, .gap = pose.gap};
    return apply(&pose.transform.matrix, points, source, as_matrix.strict, error);
}
