#include "core/tree/read/scale.h"

static bool flips(double a, double b) {
    return (a < 0 && b > 0) || (a > 0 && b < 0);
}

int scale_count_flips(ftree_vec3 a, ftree_vec3 b) {
    return flips(a.x, b.x) + flips(a.y, b.y) + flips(a.z, b.z);
}

ftree_trs scale_interpolate(ftree_trs from, ftree_trs to, double fraction) {
    int count = scale_count_flips(from.scale, to.scale);
    if (count % 2 == 1)
        return from;
    if (count == 2) {
        bool x = flips(from.scale.x, to.scale.x), y = flips(from.scale.y, to.scale.y),
             z = flips(from.scale.z, to.scale.z);
        to.rotation = ftree_quat_mul(to.rotation, (ftree_quat){!x, !y, !z, 0});
        to.scale = (ftree_vec3){x ? -to.scale.x : to.scale.x, y ? -to.scale.y : to.scale.y,
                                z ? -to.scale.z : to.scale.z};
    }
    return ftree_trs_interpolate(from, to, fraction);
}

static double limit(double value, double from, double to) {
    double sign = from + to < 0 ? -1 : 1;
    return sign * fmax(sign * value, fmin(fabs(from), fabs(to)) / 2);
}

ftree_vec3 scale_limit_overshoot(ftree_vec3 scale, ftree_vec3 from, ftree_vec3 to) {
    return (ftree_vec3){limit(scale.x, from.x, to.x), limit(scale.y, from.y, to.y),
                        limit(scale.z, from.z, to.z)};
}
