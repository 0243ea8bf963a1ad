/* Keeps a local copy of the camera's branch of the tree, and looks up in that. */
#include <frametree/frametree.h>
#include <stdio.h>

int main(void) {
    const char *frames[] = {"camera"};
    ftree_mirror_options options = {.frames = frames, .frame_count = 1};
    ftree_lookup_options fresh = {.max_age = 0.1}; /* refuse a moving link that has gone quiet */
    ftree_mirror *mirror;
    ftree_result result;
    ftree_error error;

    if (ftree_mirror_open(&options, &mirror, &error) ||
        ftree_mirror_lookup(mirror, NULL, "camera", &fresh, &result, &error))
        fprintf(stderr, "%s\n", error.message);
    else
        printf("camera is %.3f m above %s\n", result.transform.pose.translation.z, result.root);
    ftree_mirror_close(mirror);
    return error.status != FTREE_OK;
}
