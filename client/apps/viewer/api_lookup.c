#include "client/apps/viewer/api.h"

static ftree_status look_up(ftree_client *client, const viewer_query *query, double hold,
                            ftree_result *result, ftree_error *error) {
    ftree_lookup_options options = {.time = query->time, .hold = hold};
    ftree_status status =
        ftree_client_lookup(client, query->target, query->source, &options, result, error);
    if (status != FTREE_SHEARED && status != FTREE_SINGULAR)
        return status;
    options.matrix = true;
    return ftree_client_lookup(client, query->target, query->source, &options, result, error);
}

viewer_reply viewer_lookup(ftree_client *client, const viewer_query *query) {
    ftree_result result;
    ftree_error error;
    bool is_held = look_up(client, query, 0, &result, &error) == FTREE_TOO_NEW;
    if (is_held)
        look_up(client, query, VIEWER_HOLD, &result, &error);
    if (error.status != FTREE_OK)
        return viewer_failure(&error);
    json_t *answer = json_transform(&result.transform);
    answer = json_with_member(answer, "at_rest", json_boolean(result.at_rest));
    answer = json_with_member(answer, "restored", json_boolean(result.restored));
    answer = json_with_member(answer, "gap", json_boolean(result.gap));
    return viewer_json(json_with_member(answer, "held", json_boolean(is_held)));
}
