/* A copy of the daemon's list of frames. */
#ifndef CLIENT_APPS_CLI_FOREST_H
#define CLIENT_APPS_CLI_FOREST_H

#include "client/apps/cli/cli.h"

#define CLI_NO_FRAME SIZE_MAX

typedef struct cli_frame {
    ftree_frame_info info;                    /* its strings belong to the forest */
    size_t parent, first_child, next_sibling; /* indices, or CLI_NO_FRAME; roots are siblings */
} cli_frame;

/* The frames are sorted by name, and so are the children of each frame. */
typedef struct cli_forest {
    cli_frame *frames;
    size_t count, capacity;
    size_t first_root;
} cli_forest;

/* After a failure there is nothing to free. */
ftree_status cli_forest_fetch(ftree_client *client, cli_forest *forest, ftree_error *error);
void cli_forest_free(cli_forest *forest);

size_t cli_forest_find(const cli_forest *forest, const char *name);
/* Returns the frame after `at` in a depth-first walk of the subtree of `top`, or CLI_NO_FRAME at
 * the end. If `top` is CLI_NO_FRAME, it walks the whole forest. It updates `*depth`. */
size_t cli_forest_next(const cli_forest *forest, size_t at, size_t top, size_t *depth);

/* Returns true for the frames that are expected to receive samples. */
bool cli_frame_moves(const ftree_frame_info *info);
/* Prints the JSON members from "samples" to "evidence". */
void cli_json_activity(const ftree_frame_info *info);

#endif
