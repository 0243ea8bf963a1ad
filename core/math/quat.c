#include <frametree/math/quat.h>
#include <frametree/math/vec4.h>

static ftree_vec3 vector_part(ftree_quat q) {
    return ftree_vec3_make(q.x, q.y, q.z);
}

static ftree_quat from_parts(ftree_vec3 v, double w) {
    return ftree_quat_make(v.x, v.y, v.z, w);
}

/* The direction of the vector part, or x if it has none. */
static ftree_vec3 axis_of(ftree_quat q) {
    ftree_vec3 axis = vector_part(q);
    if (!ftree_vec3_normalize(axis, &axis) && ftree_vec3_is_finite(axis))
        return ftree_vec3_unit(FTREE_AXIS_X);
    return axis;
}

static bool give_if_finite(ftree_quat q, ftree_quat *out) {
    if (!ftree_quat_is_finite(q))
        return false;
    *out = q;
    return true;
}

double ftree_quat_norm(ftree_quat q) {
    return ftree_vec4_length(ftree_vec4_make(q.x, q.y, q.z, q.w));
}

bool ftree_quat_normalize(ftree_quat q, ftree_quat *out) {
    ftree_vec4 unit;
    if (!ftree_vec4_normalize(ftree_vec4_make(q.x, q.y, q.z, q.w), &unit))
        return false;
    *out = ftree_quat_make(unit.x, unit.y, unit.z, unit.w);
    return true;
}

bool ftree_quat_inverse(ftree_quat q, ftree_quat *out) {
    ftree_quat unit;
    return ftree_quat_normalize(q, &unit) &&
           give_if_finite(ftree_quat_scale(ftree_quat_conjugate(unit), 1 / ftree_quat_norm(q)),
                          out);
}

static ftree_quat exp_of_vector(ftree_vec3 v) {
    double length = ftree_vec3_length(v);
    double sine = sin(length), cosine = cos(length);
    return from_parts(ftree_vec3_scale(v, length == 0 ? 1 : sine / length), cosine);
}

ftree_quat ftree_quat_exp(ftree_quat q) {
    return ftree_quat_scale(exp_of_vector(vector_part(q)), exp(q.w));
}

bool ftree_quat_log(ftree_quat q, ftree_quat *out) {
    double angle = atan2(ftree_vec3_length(vector_part(q)), q.w);
    return give_if_finite(from_parts(ftree_vec3_scale(axis_of(q), angle), log(ftree_quat_norm(q))),
                          out);
}

bool ftree_quat_pow(ftree_quat q, double exponent, ftree_quat *out) {
    ftree_quat logarithm;
    return ftree_quat_log(q, &logarithm) &&
           give_if_finite(ftree_quat_exp(ftree_quat_scale(logarithm, exponent)), out);
}

ftree_quat ftree_quat_about_x(double angle) {
    return ftree_quat_make(sin(angle / 2), 0, 0, cos(angle / 2));
}

ftree_quat ftree_quat_about_y(double angle) {
    return ftree_quat_make(0, sin(angle / 2), 0, cos(angle / 2));
}

ftree_quat ftree_quat_about_z(double angle) {
    return ftree_quat_make(0, 0, sin(angle / 2), cos(angle / 2));
}

ftree_quat ftree_quat_about_unit_axis(ftree_vec3 axis, double angle) {
    return from_parts(ftree_vec3_scale(axis, sin(angle / 2)), cos(angle / 2));
}

bool ftree_quat_from_axis_angle(ftree_vec3 axis, double angle, ftree_quat *out) {
    return ftree_vec3_normalize(axis, &axis) &&
           give_if_finite(ftree_quat_about_unit_axis(axis, angle), out);
}

void ftree_quat_to_axis_angle(ftree_quat q, ftree_vec3 *axis, double *angle) {
    *axis = axis_of(q.w < 0 ? ftree_quat_scale(q, -1) : q);
    *angle = ftree_quat_angle(q);
}

ftree_quat ftree_quat_from_rotation_vector(ftree_vec3 v) {
    return exp_of_vector(ftree_vec3_scale(v, 0.5));
}

ftree_vec3 ftree_quat_to_rotation_vector(ftree_quat q) {
    double sine = ftree_vec3_length(vector_part(q));
    double factor = sine == 0 ? 2 / fabs(q.w) : 2 * atan2(sine, fabs(q.w)) / sine;
    return ftree_vec3_scale(vector_part(q), q.w < 0 ? -factor : factor);
}

/* Not acos(w), which reads every turn below 2e-8 rad as none. */
double ftree_quat_angle(ftree_quat q) {
    return 2 * atan2(ftree_vec3_length(vector_part(q)), fabs(q.w));
}

double ftree_quat_angle_between(ftree_quat a, ftree_quat b) {
    return ftree_quat_angle(ftree_quat_mul(ftree_quat_conjugate(a), b));
}
