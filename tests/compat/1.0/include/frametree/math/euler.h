/* Euler angles in all 24 orders. */
#ifndef FRAMETREE_MATH_EULER_H
#define FRAMETREE_MATH_EULER_H

#include <frametree/math/mat3.h>

FTREE_BEGIN_DECLS

/* An intrinsic order turns about the body's own axes as they move, so ZYX is
 * Rz(first) Ry(second) Rx(third). An extrinsic order turns about the parent's fixed axes, so XYZ
 * is Rz(third) Ry(second) Rx(first). A value outside this list gives NaN. */
typedef enum ftree_euler_order {
    FTREE_INTRINSIC_XYZ,
    FTREE_INTRINSIC_XZY,
    FTREE_INTRINSIC_YXZ,
    FTREE_INTRINSIC_YZX,
    FTREE_INTRINSIC_ZXY,
    FTREE_INTRINSIC_ZYX,
    FTREE_INTRINSIC_XYX,
    FTREE_INTRINSIC_XZX,
    FTREE_INTRINSIC_YXY,
    FTREE_INTRINSIC_YZY,
    FTREE_INTRINSIC_ZXZ,
    FTREE_INTRINSIC_ZYZ,
    FTREE_EXTRINSIC_XYZ,
    FTREE_EXTRINSIC_XZY,
    FTREE_EXTRINSIC_YXZ,
    FTREE_EXTRINSIC_YZX,
    FTREE_EXTRINSIC_ZXY,
    FTREE_EXTRINSIC_ZYX,
    FTREE_EXTRINSIC_XYX,
    FTREE_EXTRINSIC_XZX,
    FTREE_EXTRINSIC_YXY,
    FTREE_EXTRINSIC_YZY,
    FTREE_EXTRINSIC_ZXZ,
    FTREE_EXTRINSIC_ZYZ,
    FTREE_EULER_ORDER_COUNT,
    /* Roll, pitch, yaw, as in URDF: Rz(yaw) Ry(pitch) Rx(roll). */
    FTREE_RPY = FTREE_EXTRINSIC_XYZ,
    /* Heading, pitch, bank: Ry(heading) Rx(pitch) Rz(bank). */
    FTREE_HPB = FTREE_INTRINSIC_YXZ
} ftree_euler_order;

/* The angles go with the axes as the order's name lists them. */
typedef struct ftree_euler {
    double first, second, third;
    ftree_euler_order order;
} ftree_euler;

static inline ftree_euler ftree_euler_make(double first, double second, double third,
                                           ftree_euler_order order) {
    ftree_euler e = {first, second, third, order};
    return e;
}

/* Reads "rpy", "hpb" or three axes: "ZYX" is intrinsic and "zyx" extrinsic, as in SciPy. */
FTREE_API bool ftree_euler_order_from_name(const char *name, ftree_euler_order *out);

/* The three axes, in that spelling; NULL if `order` is none. */
FTREE_API const char *ftree_euler_order_name(ftree_euler_order order);

/* The one triple for the same rotation whose first and third angles are in (-pi, pi], and whose
 * second is in [-pi/2, pi/2], or [0, pi] if the order repeats an axis. At either end of that range
 * (gimbal lock) the third is 0. Every function that returns angles returns these. */
FTREE_API ftree_euler ftree_euler_canonical(ftree_euler e);

/* Object to parent. A matrix fails as in ftree_mat3_to_quat. */
FTREE_API ftree_quat ftree_quat_from_rpy(double roll, double pitch, double yaw);
FTREE_API ftree_quat ftree_quat_from_hpb(double heading, double pitch, double bank);
FTREE_API ftree_quat ftree_quat_from_euler(ftree_euler e);
FTREE_API ftree_mat3 ftree_mat3_from_euler(ftree_euler e);
FTREE_API ftree_euler ftree_quat_to_euler(ftree_quat q, ftree_euler_order order);
FTREE_API bool ftree_mat3_to_euler(ftree_mat3 a, ftree_euler_order order, double tolerance,
                                   ftree_euler *out);

/* Parent to object: the angles still describe the object, and the rotation is their inverse. */
FTREE_API ftree_quat ftree_inverse_quat_from_euler(ftree_euler e);
FTREE_API ftree_mat3 ftree_inverse_mat3_from_euler(ftree_euler e);
FTREE_API ftree_euler ftree_inverse_quat_to_euler(ftree_quat q, ftree_euler_order order);
FTREE_API bool ftree_inverse_mat3_to_euler(ftree_mat3 a, ftree_euler_order order, double tolerance,
                                           ftree_euler *out);

FTREE_END_DECLS

#endif
