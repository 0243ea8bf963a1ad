#include <frametree/math/mat4.h>
#include <frametree/math/trs.h>

#include "core/math/invert.h"

#include <string.h>

static ftree_vec4 row(const ftree_mat4 *a, int r) {
    return ftree_vec4_make(a->m[r][0], a->m[r][1], a->m[r][2], a->m[r][3]);
}

ftree_mat4 ftree_mat4_identity(void) {
    return ftree_mat4_from_affine(ftree_affine_identity());
}

ftree_mat4 ftree_mat4_mul(ftree_mat4 a, ftree_mat4 b) {
    ftree_mat4 columns = ftree_mat4_transpose(b), product;
    for (int r = 0; r < 4; r++)
        for (int c = 0; c < 4; c++)
            product.m[r][c] = ftree_vec4_dot(row(&a, r), row(&columns, c));
    return product;
}

ftree_vec4 ftree_mat4_apply(ftree_mat4 a, ftree_vec4 v) {
    return ftree_vec4_make(ftree_vec4_dot(row(&a, 0), v), ftree_vec4_dot(row(&a, 1), v),
                           ftree_vec4_dot(row(&a, 2), v), ftree_vec4_dot(row(&a, 3), v));
}

ftree_mat4 ftree_mat4_transpose(ftree_mat4 a) {
    ftree_mat4 transposed;
    for (int r = 0; r < 4; r++)
        for (int c = 0; c < 4; c++)
            transposed.m[r][c] = a.m[c][r];
    return transposed;
}

/* Expands along the last row, so an affine matrix gives just the determinant of its linear part. */
double ftree_mat4_determinant(ftree_mat4 a) {
    double sum = 0;
    for (int skipped = 0; skipped < 4; skipped++) {
        ftree_mat3 rest;
        for (int r = 0; r < 3; r++)
            for (int c = 0; c < 3; c++)
                rest.m[r][c] = a.m[r][c < skipped ? c : c + 1];
        sum += (skipped % 2 ? 1 : -1) * a.m[3][skipped] * ftree_mat3_determinant(rest);
    }
    return sum;
}

bool ftree_mat4_inverse(ftree_mat4 a, ftree_mat4 *out) {
    ftree_affine affine;
    /* This way the last row of an affine matrix stays exactly 0 0 0 1. */
    if (ftree_mat4_to_affine(a, &affine)) {
        if (!ftree_affine_inverse(affine, &affine))
            return false;
        a = ftree_mat4_from_affine(affine);
    } else if (!ftree_invert(4, a.m)) {
        return false;
    }
    *out = a;
    return true;
}

ftree_mat4 ftree_mat4_from_affine(ftree_affine a) {
    ftree_mat4 full = {.m[3] = {0, 0, 0, 1}};
    memcpy(full.m, a.m, sizeof a.m);
    return full;
}

bool ftree_mat4_to_affine(ftree_mat4 a, ftree_affine *out) {
    if (!ftree_vec4_near(row(&a, 3), ftree_vec4_make(0, 0, 0, 1), 0))
        return false;
    memcpy(out->m, a.m, sizeof out->m);
    return true;
}

ftree_vec3 ftree_mat4_translation(ftree_mat4 a) {
    return ftree_vec3_make(a.m[0][3], a.m[1][3], a.m[2][3]);
}

ftree_mat4 ftree_mat4_with_translation(ftree_mat4 a, ftree_vec3 translation) {
    a.m[0][3] = translation.x;
    a.m[1][3] = translation.y;
    a.m[2][3] = translation.z;
    return a;
}

static bool decompose(ftree_mat4 a, double tolerance, ftree_trs *out) {
    ftree_affine affine;
    return ftree_mat4_to_affine(a, &affine) && ftree_affine_to_trs(affine, tolerance, out);
}

bool ftree_mat4_rotation(ftree_mat4 a, double tolerance, ftree_quat *out) {
    ftree_trs parts;
    if (!decompose(a, tolerance, &parts))
        return false;
    *out = parts.rotation;
    return true;
}

bool ftree_mat4_scale(ftree_mat4 a, double tolerance, ftree_vec3 *out) {
    ftree_trs parts;
    if (!decompose(a, tolerance, &parts))
        return false;
    *out = parts.scale;
    return true;
}

bool ftree_mat4_with_rotation(ftree_mat4 a, ftree_quat rotation, double tolerance,
                              ftree_mat4 *out) {
    ftree_trs parts = {.translation = ftree_mat4_translation(a), .rotation = rotation};
    if (!ftree_mat4_scale(a, tolerance, &parts.scale))
        return false;
    *out = ftree_mat4_from_affine(ftree_affine_from_trs(parts));
    return true;
}

bool ftree_mat4_with_scale(ftree_mat4 a, ftree_vec3 scale, double tolerance, ftree_mat4 *out) {
    ftree_trs parts = {.translation = ftree_mat4_translation(a), .scale = scale};
    if (!ftree_mat4_rotation(a, tolerance, &parts.rotation))
        return false;
    *out = ftree_mat4_from_affine(ftree_affine_from_trs(parts));
    return true;
}

static ftree_mat4 in_layout(ftree_mat4 a, ftree_layout layout) {
    return layout == FTREE_COLUMN_MAJOR ? ftree_mat4_transpose(a) : a;
}

ftree_mat4 ftree_mat4_from_f64(const double values[16], ftree_layout layout) {
    ftree_mat4 a;
    memcpy(a.m, values, sizeof a.m);
    return in_layout(a, layout);
}

ftree_mat4 ftree_mat4_from_f32(const float values[16], ftree_layout layout) {
    ftree_mat4 a;
    for (int i = 0; i < 16; i++)
        a.m[i / 4][i % 4] = values[i];
    return in_layout(a, layout);
}

void ftree_mat4_to_f64(ftree_mat4 a, ftree_layout layout, double out[16]) {
    a = in_layout(a, layout);
    memcpy(out, a.m, sizeof a.m);
}

void ftree_mat4_to_f32(ftree_mat4 a, ftree_layout layout, float out[16]) {
    a = in_layout(a, layout);
    for (int i = 0; i < 16; i++)
        out[i] = (float)a.m[i / 4][i % 4];
}
