#include <frametree/frametree.h>
#include <stdio.h>

#ifndef __clang_analyzer__ /* the linter borrows those flags */
#if defined(_GNU_SOURCE) || defined(FRAMETREE_VERSION) || defined(__NO_MATH_ERRNO__) ||            \
    defined(__STRICT_ANSI__) || __has_include("proto/rpc.h")
#error "frametree's own build flags have reached its user"
#endif
#endif

/* The library has a private function of this name. */
const char *buffer_free(void) {
    return "camera";
}

int main(void) {
    ftree_pose mount = {{1, 2, 3}, ftree_quat_about_z(0)};
    ftree_frame camera = {.name = buffer_free(), .parent = "base", .transform = ftree_rigid(mount)};
    ftree_client *client;
    ftree_result found;
    ftree_error error;
    bool failed = ftree_client_open(NULL, &client, &error) ||
                  ftree_client_set(client, &camera, 1, NULL, &error) ||
                  ftree_client_lookup(client, "base", "camera", NULL, &found, &error);
    if (failed) {
        fprintf(stderr, "%s\n", error.message);
    } else {
        ftree_vec3 origin =
            ftree_affine_apply_point(ftree_transform_to_affine(&found.transform), (ftree_vec3){0});
        printf("%g %g %g\n", origin.x, origin.y, origin.z);
    }
    ftree_client_close(client);
    return failed;
}
