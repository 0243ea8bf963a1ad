#include <frametree/math/angle.h>
#include <frametree/math/euler.h>

#include <string.h>

/* Nearer to a pole than this, in radians, the split between the outer angles is rounding noise. */
#define POLE 1e-14

static const char names[FTREE_EULER_ORDER_COUNT][4] = {
    "XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX", "XYX", "XZX", "YXY", "YZY", "ZXZ", "ZYZ",
    "xyz", "xzy", "yxz", "yzx", "zxy", "zyx", "xyx", "xzx", "yxy", "yzy", "zxz", "zyz",
};

typedef struct axes {
    ftree_axis first, second, third;
    bool intrinsic;
} axes;

const char *ftree_euler_order_name(ftree_euler_order order) {
    return (unsigned)order < FTREE_EULER_ORDER_COUNT ? names[order] : NULL;
}

bool ftree_euler_order_from_name(const char *name, ftree_euler_order *out) {
    if (strcmp(name, "rpy") == 0)
        name = names[FTREE_RPY];
    else if (strcmp(name, "hpb") == 0)
        name = names[FTREE_HPB];
    for (int order = 0; order < FTREE_EULER_ORDER_COUNT; order++) {
        if (strcmp(name, names[order]) == 0) {
            *out = (ftree_euler_order)order;
            return true;
        }
    }
    return false;
}

static bool axes_of(ftree_euler_order order, axes *out) {
    const char *name = ftree_euler_order_name(order);
    if (!name)
        return false;
    bool intrinsic = order < FTREE_EXTRINSIC_XYZ;
    int x = intrinsic ? 'X' : 'x';
    *out = (axes){(ftree_axis)(name[0] - x), (ftree_axis)(name[1] - x), (ftree_axis)(name[2] - x),
                  intrinsic};
    return true;
}

ftree_quat ftree_quat_from_euler(ftree_euler e) {
    axes order;
    if (!axes_of(e.order, &order))
        return ftree_quat_make(NAN, NAN, NAN, NAN);
    ftree_quat a = ftree_quat_about_unit_axis(ftree_vec3_unit(order.first), e.first);
    ftree_quat b = ftree_quat_about_unit_axis(ftree_vec3_unit(order.second), e.second);
    ftree_quat c = ftree_quat_about_unit_axis(ftree_vec3_unit(order.third), e.third);
    return order.intrinsic ? ftree_quat_mul(ftree_quat_mul(a, b), c)
                           : ftree_quat_mul(ftree_quat_mul(c, b), a);
}

/* A complex number, of which mostly the angle matters. */
typedef struct phasor {
    double re, im;
} phasor;

/* Adding zero keeps -0 out of results. */
static double angle_of_product(phasor a, phasor b) {
    return ftree_wrap_angle(atan2(a.re * b.im + a.im * b.re, a.re * b.re - a.im * b.im)) + 0.0;
}

/* The components of a quaternion pair up into two complex numbers. Their angles are half the sum
 * and half the difference of the outer Euler angles, and their lengths give the middle one. At a
 * pole one of them vanishes, and the noise in its angle stops mattering at the same rate, so the
 * rotation is kept at any distance from the pole. */
ftree_euler ftree_quat_to_euler(ftree_quat q, ftree_euler_order order) {
    axes ax;
    if (!axes_of(order, &ax))
        return ftree_euler_make(NAN, NAN, NAN, order);
    bool repeats = ax.first == ax.third, cyclic = (ax.first + 1) % 3 == ax.second;
    double sign = cyclic == ax.intrinsic ? 1 : -1;
    double v[3] = {q.x, q.y, q.z};
    double i = v[ax.first], j = v[ax.second], k = sign * v[3 - ax.first - ax.second];

    phasor sum = repeats ? (phasor){q.w, i} : (phasor){q.w + j, i + k};
    phasor difference = repeats ? (phasor){j, k} : (phasor){q.w - j, i - k};
    double s = hypot(sum.re, sum.im), d = hypot(difference.re, difference.im);
    if (2 * d < POLE * s)
        return ftree_euler_make(angle_of_product(sum, sum), repeats ? 0 : FTREE_HALF_PI, 0, order);
    if (2 * s < POLE * d)
        return ftree_euler_make(angle_of_product(difference, difference),
                                repeats ? FTREE_PI : -FTREE_HALF_PI, 0, order);

    double first = angle_of_product(sum, difference);
    double second = repeats ? 2 * atan2(d, s) : atan2(2 * (q.w * j + i * k), s * d) + 0.0;
    double third = angle_of_product(sum, (phasor){difference.re, -difference.im});
    return ftree_euler_make(first, second, repeats ? third : ftree_wrap_angle(sign * third) + 0.0,
                            order);
}

/* Works on the angles alone, so that those already canonical come back bit for bit. */
ftree_euler ftree_euler_canonical(ftree_euler e) {
    axes ax;
    if (!axes_of(e.order, &ax))
        return ftree_euler_make(NAN, NAN, NAN, e.order);
    bool repeats = ax.first == ax.third;
    double second = ftree_wrap_angle(e.second), turn = 0;
    if (fabs(repeats ? sin(second) : cos(second)) < POLE)
        return ftree_quat_to_euler(ftree_quat_from_euler(e), e.order);
    if (repeats ? second < 0 : fabs(second) > FTREE_HALF_PI) {
        second = repeats ? -second : copysign(FTREE_PI, second) - second;
        turn = FTREE_PI;
    }
    return ftree_euler_make(ftree_wrap_angle(e.first + turn), second,
                            ftree_wrap_angle(e.third + turn), e.order);
}

ftree_quat ftree_quat_from_rpy(double roll, double pitch, double yaw) {
    return ftree_quat_from_euler(ftree_euler_make(roll, pitch, yaw, FTREE_RPY));
}

ftree_quat ftree_quat_from_hpb(double heading, double pitch, double bank) {
    return ftree_quat_from_euler(ftree_euler_make(heading, pitch, bank, FTREE_HPB));
}

ftree_mat3 ftree_mat3_from_euler(ftree_euler e) {
    return ftree_mat3_from_quat(ftree_quat_from_euler(e));
}

bool ftree_mat3_to_euler(ftree_mat3 a, ftree_euler_order order, double tolerance,
                         ftree_euler *out) {
    ftree_quat q;
    if (!ftree_euler_order_name(order) || !ftree_mat3_to_quat(a, tolerance, &q))
        return false;
    *out = ftree_quat_to_euler(q, order);
    return true;
}

ftree_quat ftree_inverse_quat_from_euler(ftree_euler e) {
    return ftree_quat_conjugate(ftree_quat_from_euler(e));
}

ftree_mat3 ftree_inverse_mat3_from_euler(ftree_euler e) {
    return ftree_mat3_transpose(ftree_mat3_from_euler(e));
}

ftree_euler ftree_inverse_quat_to_euler(ftree_quat q, ftree_euler_order order) {
    return ftree_quat_to_euler(ftree_quat_conjugate(q), order);
}

bool ftree_inverse_mat3_to_euler(ftree_mat3 a, ftree_euler_order order, double tolerance,
                                 ftree_euler *out) {
    return ftree_mat3_to_euler(ftree_mat3_transpose(a), order, tolerance, out);
}
