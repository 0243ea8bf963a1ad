#include "client/formats/models/gltf/node.h"

#include <math.h>

/* The tolerance is wide because glTF holds floats, which are often printed with few digits. */
static bool is_near(double a, double b) {
    return fabs(a - b) <= 1e-5 * fmax(1, fabs(b));
}

static bool are_near(ftree_affine a, ftree_affine b) {
    for (size_t i = 0; i < 12; i++)
        if (!is_near(a.m[i / 4][i % 4], b.m[i / 4][i % 4]))
            return false;
    return true;
}

static bool read_matrix(const json_fields *node, ftree_affine *matrix) {
    double columns[16] = {0};
    if (!fields_numbers(node, "matrix", columns, 16))
        return false;
    for (size_t column = 0; column < 4; column++) {
        if (!is_near(columns[4 * column + 3], column == 3))
            return model_fail(node->model, node->place,
                              "the last row of \"matrix\" is not 0 0 0 1 (glTF lists columns)");
        for (size_t row = 0; row < 3; row++)
            matrix->m[row][column] = columns[4 * column + row];
    }
    return true;
}

bool gltf_read_transform(const json_fields *node, ftree_transform *transform) {
    ftree_trs trs;
    if (!fields_trs(node, &trs))
        return false;
    *transform = ftree_scaled(trs);
    if (!fields_get(node, "matrix"))
        return true;

    /* A node may have only one of the two forms, but some exporters write out the other too. */
    ftree_affine matrix = {0}, parts = ftree_transform_to_affine(transform);
    if (!read_matrix(node, &matrix))
        return false;
    bool has_parts = !are_near(parts, ftree_affine_identity());
    if (!has_parts || are_near(matrix, parts))
        *transform = ftree_matrix(matrix);
    else if (!are_near(matrix, ftree_affine_identity()))
        return model_fail(node->model, node->place,
                          "its \"matrix\" and its translation, rotation and scale disagree");
    return true;
}
