/* Mounts a camera on a base, and asks where a point that it sees lies on the base. */
#include <frametree/frametree.h>
#include <stdio.h>

int main(void) {
    ftree_pose mount = {{0.1, 0, 0.5}, ftree_quat_about_z(ftree_radians(90))};
    ftree_frame camera = {.name = "camera", .parent = "base", .transform = ftree_rigid(mount)};
    ftree_client *client;
    ftree_result base_from_camera;
    ftree_error error;

    if (ftree_client_open(NULL, &client, &error) ||
        ftree_client_set(client, &camera, 1, NULL, &error) ||
        ftree_client_lookup(client, "base", "camera", NULL, &base_from_camera, &error)) {
        fprintf(stderr, "%s\n", error.message);
    } else {
        ftree_affine matrix = ftree_transform_to_affine(&base_from_camera.transform);
        ftree_vec3 point = ftree_affine_apply_point(matrix, (ftree_vec3){2, 0, 0});
        printf("%.3f %.3f %.3f\n", point.x, point.y, point.z);
    }
    ftree_client_close(client);
    return error.status != FTREE_OK;
}
