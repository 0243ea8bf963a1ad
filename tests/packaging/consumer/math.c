#include <frametree/math.h>
#include <stdio.h>

int main(void) {
    ftree_pose turn = {{0, 0, 0}, ftree_quat_about_z(ftree_radians(90))};
    ftree_vec3 point =
        ftree_affine_apply_point(ftree_affine_from_pose(turn), (ftree_vec3){2, -1, 3});
    printf("%g %g %g\n", point.x, point.y, point.z);
}
