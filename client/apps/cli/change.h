/* Shows what an edit did to the definitions. */
#ifndef CLIENT_APPS_CLI_CHANGE_H
#define CLIENT_APPS_CLI_CHANGE_H

#include "client/apps/cli/cli.h"

/* How many frames of a change are listed unless all are asked for. */
enum {
    CLI_FRAMES_LISTED = 50
};

/* A transform in parts. A matrix that has no such parts is `sheared`, and has only a translation.
 */
typedef struct cli_parts {
    ftree_trs trs;
    bool sheared;
} cli_parts;
cli_parts cli_parts_of(const ftree_transform *transform);

/* False for a root, and for a dynamic frame that has only its samples. */
bool cli_has_pose(const ftree_frame *frame);

/* Returns text such as "moved 1.2 mm and 0.35 deg", which the caller frees. */
char *cli_describe_change(const ftree_frame_change *change);

/* Prints a heading, and a line for each frame up to `most`. New frames come last. */
void cli_put_change(const ftree_change *change, size_t most);
/* Prints one line of JSON. */
void cli_json_change(const ftree_change *change);

#endif
