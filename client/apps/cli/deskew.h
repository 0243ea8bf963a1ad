/* `transform --times`, which gives each row the pose of its own instant. It holds the whole table
 * and sends it in one request, so that all rows are answered from one state of the tree. */
#ifndef CLIENT_APPS_CLI_DESKEW_H
#define CLIENT_APPS_CLI_DESKEW_H

#include "client/apps/cli/input.h"
#include "client/formats/tables/points.h"

/* `points` must be open and not yet read. Returns an exit code. */
int cli_deskew(const cli_args *args, const ftree_lookup_options *options, const cli_input *input,
               table_points *points);

#endif
