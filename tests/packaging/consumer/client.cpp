#include <cstdio>
#include <frametree/frametree.h>

int main() {
    ftree_frame lamp{};
    lamp.name = "lamp";
    lamp.parent = "base";
    lamp.transform = ftree_rigid({{3, 2, 3}, ftree_quat_about_z(ftree_radians(90))});
    ftree_client *client;
    ftree_result found;
    ftree_error error;
    bool failed = ftree_client_open(nullptr, &client, &error) ||
                  ftree_client_set(client, &lamp, 1, nullptr, &error) ||
                  ftree_client_lookup(client, "base", "lamp", nullptr, &found, &error);
    if (failed) {
        std::fprintf(stderr, "%s\n", error.message);
    } else {
        auto point =
            ftree_affine_apply_point(ftree_transform_to_affine(&found.transform), {0, 2, 0});
        std::printf("%g %g %g\n", point.x, point.y, point.z);
    }
    ftree_client_close(client);
    return failed;
}
