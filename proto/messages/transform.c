#include "proto/messages/transform.h"

#include "core/tree/storage/validate.h"

ftree_status request_run_transform(const ftree_tree *tree, const rpc_request *request,
                                   ftree_error *error) {
    if (!(request->given & OPTION(TIMES)))
        return ftree_tree_transform(tree, request->target, request->source, request->points,
                                    &request->lookup, error);
    if (request->point_times.count != request->points->count)
        return error_set(error, FTREE_INVALID, NULL,
                         "'times' has %zu instants for %zu points; give one for each point",
                         request->point_times.count, request->points->count);
    /* The tree cannot tell an explicit "latest" from an option that was left out. */
    if (request->given & OPTION(SOURCE_TIME) ||
        (request->given & OPTION(TIME) && !request->lookup.fixed))
        return refuse_time_with_times(error);
    return ftree_tree_deskew(tree, request->target, request->source, request->points,
                             request->point_times.items, &request->lookup, error);
}
