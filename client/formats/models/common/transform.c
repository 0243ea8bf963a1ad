#include "client/formats/models/common/transform.h"

#include <math.h>

bool model_decompose(const ftree_transform *transform, double tolerance, ftree_trs *trs) {
    if (transform->form == FTREE_FORM_MATRIX)
        return ftree_affine_to_trs(transform->matrix, tolerance, trs);
    *trs = transform->trs;
    return true;
}

/* A quarter turn about x, which takes (x, y, z) to (x, -z, y). It is written out so that positions
 * suffer no rounding. */
ftree_transform model_turn_z_up(ftree_transform transform) {
    ftree_transform turned = transform;
    if (transform.form == FTREE_FORM_MATRIX) {
        for (size_t column = 0; column < 4; column++) {
            turned.matrix.m[1][column] = 0 - transform.matrix.m[2][column];
            turned.matrix.m[2][column] = transform.matrix.m[1][column];
        }
        return turned;
    }
    ftree_vec3 t = transform.trs.translation;
    turned.trs.translation = (ftree_vec3){t.x, 0 - t.z, t.y};
    turned.trs.rotation =
        ftree_quat_mul((ftree_quat){M_SQRT1_2, 0, 0, M_SQRT1_2}, transform.trs.rotation);
    return turned;
}
