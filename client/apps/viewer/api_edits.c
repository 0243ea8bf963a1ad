#include "client/apps/viewer/api.h"

#include "client/apps/viewer/listener.h"

#include <stdlib.h>

enum {
    MAX_CHANGES = 50
};

static json_t *definition_json(const ftree_frame *frame) {
    if (!frame)
        return json_null();
    return json_pack("{ss ss? sb so* so*}", "kind", ftree_kind_name(frame->kind), "parent",
                     frame->parent, "locked", frame->locked, "transform",
                     frame->kind == FTREE_ROOT ? NULL : json_transform(&frame->transform), "joint",
                     frame->kind == FTREE_JOINT ? json_joint(&frame->joint) : NULL);
}

static void add_change(void *context, const ftree_change *change) {
    json_t **changes = context;
    const ftree_frame_change *frame = change->count > 0 ? change->frames : NULL;
    json_t *entry =
        json_pack("{sI so ss? ss? ss so so}", "revision", (json_int_t)change->revision, "time",
                  json_instant(change->time), "by", change->by, "note", change->note, "method",
                  change->method, "before", definition_json(frame ? frame->before : NULL), "after",
                  definition_json(frame ? frame->after : NULL));
    *changes = json_with_item(*changes, entry);
}

/* Searching the log is costly, so it is done only when the revision has changed. */
viewer_reply viewer_log(ftree_client *client, const viewer_query *query) {
    ftree_info info;
    ftree_error error;
    if (ftree_client_info(client, &info, &error) != FTREE_OK)
        return viewer_failure(&error);
    json_t *answer = json_pack("{sI}", "revision", (json_int_t)info.revision);
    if ((int64_t)info.revision == query->revision)
        return viewer_json(answer);
    json_t *changes = json_array();
    ftree_client_log(client, query->source, MAX_CHANGES, add_change, &changes, &error);
    return viewer_json_or_failure(json_with_member(answer, "changes", changes), &error);
}

static bool read_positions(json_t *object, ftree_position *positions) {
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const json_t *value = json_object_iter_value(at);
        if (!json_is_number(value))
            return false;
        *positions++ = (ftree_position){json_object_iter_key(at), json_number_value(value)};
    }
    return json_is_object(object);
}

viewer_reply viewer_set_joints(ftree_client *client, const char *body) {
    json_t *object = json_loads(body, JSON_DECODE_INT_AS_REAL, NULL);
    size_t count = json_object_size(object);
    ftree_position *positions = calloc(count + 1, sizeof *positions);
    ftree_error error;
    if (!positions)
        viewer_fail(&error, FTREE_NO_MEMORY, "out of memory");
    else if (!read_positions(object, positions))
        viewer_fail(&error, FTREE_INVALID, "the body must map names of joints to numbers");
    else
        ftree_client_set_joints(client, positions, count, NULL, &error);
    free(positions);
    json_decref(object);
    return viewer_json_or_failure(json_object(), &error);
}
