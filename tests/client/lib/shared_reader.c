/* Shows that a mirror reads shared memory, from inside another container or other namespaces. It
 * waits for a recent sample of the frame that it is given, and prints that sample's x. */
#include <frametree/frametree.h>
#include <stdio.h>

int main(int argc, char **argv) {
    ftree_lookup_options options = {.max_age = 30, .timeout = 60};
    ftree_mirror *mirror = NULL;
    ftree_result result;
    ftree_error error = {FTREE_INVALID, .message = "usage: shared_reader FRAME"};
    if (argc == 2 && ftree_mirror_open(NULL, &mirror, &error) == FTREE_OK) {
        puts(ftree_mirror_get_state(mirror, NULL).shared_memory ? "shared" : "copied");
        fflush(stdout);
        if (ftree_mirror_lookup(mirror, NULL, argv[1], &options, &result, &error) == FTREE_OK)
            printf("%g\n", result.transform.pose.translation.x);
    }
    if (error.status != FTREE_OK)
        fprintf(stderr, "%s\n", error.message);
    ftree_mirror_close(mirror);
    return error.status != FTREE_OK;
}
