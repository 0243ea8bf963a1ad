#include "tests/core/tree/exact.h"

#include <string.h>

/* ---- Matrices ---- */

exact_matrix exact_identity(void) {
    return (exact_matrix){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
}

exact_matrix exact_multiply(exact_matrix a, exact_matrix b) {
    exact_matrix product;
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 4; c++)
            product.m[r][c] = a.m[r][0] * b.m[0][c] + a.m[r][1] * b.m[1][c] +
                              a.m[r][2] * b.m[2][c] + (c == 3 ? a.m[r][3] : 0);
    return product;
}

static real cofactor(const exact_matrix *a, int r, int c) {
    return a->m[(r + 1) % 3][(c + 1) % 3] * a->m[(r + 2) % 3][(c + 2) % 3] -
           a->m[(r + 1) % 3][(c + 2) % 3] * a->m[(r + 2) % 3][(c + 1) % 3];
}

static real determinant(const exact_matrix *a) {
    return a->m[0][0] * cofactor(a, 0, 0) + a->m[0][1] * cofactor(a, 0, 1) +
           a->m[0][2] * cofactor(a, 0, 2);
}

exact_matrix exact_inverse(exact_matrix a) {
    exact_matrix inverse = {0};
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++) {
            inverse.m[r][c] = cofactor(&a, c, r) / determinant(&a);
            inverse.m[r][3] -= inverse.m[r][c] * a.m[c][3];
        }
    return inverse;
}

double exact_distance(exact_matrix a, exact_matrix b) {
    real worst = 0;
    for (int i = 0; i < 12; i++) {
        real difference = fabsl(a.m[i / 4][i % 4] - b.m[i / 4][i % 4]);
        worst = difference > worst || isnan(difference) ? difference : worst;
    }
    return (double)worst;
}

static real column_dot(const exact_matrix *a, int i, int j) {
    return a->m[0][i] * a->m[0][j] + a->m[1][i] * a->m[1][j] + a->m[2][i] * a->m[2][j];
}

bool exact_is_sheared(exact_matrix a) {
    bool sheared = false;
    for (int i = 0, j = 2; i < 3; j = i++)
        sheared |=
            fabsl(column_dot(&a, i, j)) > 1e-9 * sqrtl(column_dot(&a, i, i) * column_dot(&a, j, j));
    return sheared;
}

bool exact_is_rigid(exact_matrix a) {
    bool rigid = !exact_is_sheared(a) && determinant(&a) > 0;
    for (int i = 0; i < 3; i++)
        rigid &= fabsl(sqrtl(column_dot(&a, i, i)) - 1) <= 1e-9;
    return rigid;
}

/* ---- Rotations ---- */

static void cross(const real *a, const real *b, real *out) {
    for (int i = 0; i < 3; i++)
        out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

static real dot(const real *a, const real *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void quat_multiply(const real *a, const real *b, real *out) {
    cross(a, b, out);
    for (int i = 0; i < 3; i++)
        out[i] += a[3] * b[i] + b[3] * a[i];
    out[3] = a[3] * b[3] - dot(a, b);
}

/* The rotation vector of the shortest arc from `a` to `b`, in the axes of `a`. */
static void turn_between(const real *a, const real *b, real *turn) {
    real q[4];
    quat_multiply((real[]){-a[0], -a[1], -a[2], a[3]}, b, q);
    real sine = sqrtl(dot(q, q)), angle = copysignl(2 * atan2l(sine, fabsl(q[3])), q[3]);
    for (int i = 0; i < 3; i++)
        turn[i] = sine > 0 ? q[i] / sine * angle : 0;
}

static void turn_by(real *rotation, const real *turn) {
    real angle = sqrtl(dot(turn, turn)), k = angle > 0 ? sinl(angle / 2) / angle : 0, start[4];
    memcpy(start, rotation, sizeof start);
    quat_multiply(start, (real[]){k * turn[0], k * turn[1], k * turn[2], cosl(angle / 2)},
                  rotation);
}

/* ---- Samples ---- */

exact_sample exact_pose_sample(ftree_time stamp, const ftree_transform *transform) {
    ftree_vec3 t = transform->pose.translation;
    ftree_quat q = transform->pose.rotation;
    ftree_vec3 s = transform->form == FTREE_FORM_TRS ? transform->trs.scale : (ftree_vec3){1, 1, 1};
    return (exact_sample){stamp, {t.x, t.y, t.z}, {q.x, q.y, q.z, q.w}, {s.x, s.y, s.z}};
}

exact_sample exact_joint_sample(ftree_time stamp, real position) {
    return (exact_sample){stamp, {position, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
}

exact_matrix exact_sample_matrix(const exact_sample *sample) {
    const real *q = sample->rotation;
    exact_matrix matrix;
    for (int c = 0; c < 3; c++) {
        real axis[4] = {0}, half[4], column[4];
        axis[c] = sample->scale[c];
        quat_multiply(q, axis, half);
        quat_multiply(half, (real[]){-q[0], -q[1], -q[2], q[3]}, column);
        for (int r = 0; r < 3; r++)
            matrix.m[r][c] = column[r];
        matrix.m[c][3] = sample->translation[c];
    }
    return matrix;
}

exact_matrix exact_of(const ftree_transform *transform) {
    if (transform->form != FTREE_FORM_MATRIX) {
        exact_sample sample = exact_pose_sample(0, transform);
        return exact_sample_matrix(&sample);
    }
    exact_matrix matrix;
    for (int i = 0; i < 12; i++)
        matrix.m[i / 4][i % 4] = transform->matrix.m[i / 4][i % 4];
    return matrix;
}

exact_matrix exact_joint_motion(const ftree_joint *joint, real position) {
    real axis[3] = {joint->axis.x, joint->axis.y, joint->axis.z}, length = sqrtl(dot(axis, axis));
    for (int i = 0; i < 3; i++)
        axis[i] *= position / length;
    exact_sample sample = exact_joint_sample(0, 0);
    if (joint->type == FTREE_PRISMATIC)
        memcpy(sample.translation, axis, sizeof axis);
    else
        turn_by(sample.rotation, axis);
    return exact_sample_matrix(&sample);
}

void exact_unwrap(exact_sample *samples, int count) {
    for (int i = 1; i < count; i++) {
        real before = samples[i - 1].translation[0];
        samples[i].translation[0] =
            before + remainderl(samples[i].translation[0] - before, 2 * EXACT_PI);
    }
}

/* ---- Interpolation, on nine numbers: the changes of translation and of scale, and a turn ---- */

enum {
    SCALE = 3,
    TURN = 6,
    NUMBERS = 9
};

/* From a sample to the next. Returns the time between them. */
static real step_from(const exact_sample *from, real *change) {
    for (int i = 0; i < 3; i++) {
        change[i] = from[1].translation[i] - from->translation[i];
        change[SCALE + i] = from[1].scale[i] - from->scale[i];
    }
    turn_between(from->rotation, from[1].rotation, change + TURN);
    return (real)from[1].stamp - (real)from->stamp;
}

/* At sample `at`, the slope of the parabola through the three samples around it, with its
 * bend limited where one step is over eight times the other. */
static void slope_at(const exact_sample *samples, int count, int at, real *slope) {
    int middle = at == 0 ? 1 : at == count - 1 ? at - 1 : at;
    real before[NUMBERS], after[NUMBERS];
    real h0 = step_from(&samples[middle - 1], before), h1 = step_from(&samples[middle], after);
    real x = (real)samples[at].stamp - (real)samples[middle].stamp;
    real share = fmaxl(fminl(h0 / (h0 + h1), 8 * h1 / h0), 1 - 8 * h0 / h1);
    real bend = x < 0 ? -share : x > 0 ? 2 - share : share;
    for (int i = 0; i < NUMBERS; i++)
        slope[i] = before[i] / h0 + (after[i] / h1 - before[i] / h0) * bend;
}

/* Turns an angular velocity at the end of `turn` into the rate of that rotation vector. */
static void to_vector_rate(const real *turn, real *velocity) {
    real angle = sqrtl(dot(turn, turn)), once[3], twice[3];
    real k = angle < 1e-6L ? 1.0L / 12 : (1 / angle - 0.5L / tanl(angle / 2)) / angle;
    cross(turn, velocity, once);
    cross(turn, once, twice);
    for (int i = 0; i < 3; i++)
        velocity[i] += once[i] / 2 + k * twice[i];
}

exact_sample exact_interpolate(const exact_sample *samples, int count, ftree_time instant,
                               ftree_interpolation interpolation) {
    int at = count - 1;
    while (samples[at].stamp > instant)
        at--;
    exact_sample result = samples[at];
    result.stamp = instant;
    if (at == count - 1 || interpolation == FTREE_PREVIOUS)
        return result;

    real change[NUMBERS], start[NUMBERS], end[NUMBERS];
    real length = step_from(&samples[at], change);
    real t = ((real)instant - (real)samples[at].stamp) / length;
    bool cubic = interpolation == FTREE_CUBIC && count > 2;
    if (cubic) {
        slope_at(samples, count, at, start);
        slope_at(samples, count, at + 1, end);
        to_vector_rate(change + TURN, end + TURN);
    }
    for (int i = 0; i < NUMBERS; i++)
        change[i] = !cubic ? t * change[i]
                           : (3 * t * t - 2 * t * t * t) * change[i] +
                                 (t * t * t - 2 * t * t + t) * length * start[i] +
                                 (t * t * t - t * t) * length * end[i];
    for (int i = 0; i < 3; i++) {
        result.translation[i] += change[i];
        result.scale[i] += change[SCALE + i];
    }
    turn_by(result.rotation, change + TURN);
    return result;
}
