#include "client/apps/viewer/api.h"

#include "core/base/instant.h"

enum {
    MAX_DISK_READS = 64 /* for one listing */
};

static json_t *warnings_json(const ftree_frame_info *info) {
    json_t *warnings = json_array();
    for (size_t i = 0; i < info->warning_count; i++) {
        const ftree_warning *warning = &info->warnings[i];
        warnings = json_with_item(warnings, json_pack("{ss ss ss?}", "code", warning->code,
                                                      "evidence", warning->evidence, "advice",
                                                      ftree_warning_advice(warning->code)));
    }
    return warnings;
}

static json_t *with_motion(json_t *entry, const ftree_frame_info *info) {
    const ftree_frame *frame = &info->frame;
    json_t *publishers = json_array();
    for (size_t i = 0; i < info->publisher_count; i++)
        publishers = json_with_item(publishers, json_string(info->publishers[i]));
    entry = json_with_member(entry, "publishers", publishers);
    entry = json_with_member(entry, "warnings", warnings_json(info));
    entry = json_with_member(entry, "samples", json_integer((json_int_t)info->samples));
    entry = json_with_member(entry, "rate", json_real(info->rate));
    entry = json_with_member(entry, "age", info->age < 0 ? json_null() : json_real(info->age));
    entry = json_with_member(entry, "restored", json_boolean(info->restored));
    if (info->has_kept_from && (info->samples == 0 || info->kept_from < info->oldest)) {
        entry = json_with_member(entry, "oldest", json_instant(info->kept_from));
        entry = json_with_member(entry, "onDisk", json_true());
    } else if (info->samples > 0) {
        entry = json_with_member(entry, "oldest", json_instant(info->oldest));
    }
    if (info->samples > 0)
        entry = json_with_member(entry, "newest", json_instant(info->newest));
    if (frame->kind != FTREE_JOINT)
        return json_with_member(entry, "rest", json_string(ftree_rest_name(frame->rest)));
    entry = json_with_member(entry, "position", json_real(info->position));
    entry = json_with_member(entry, "origin",
                             json_columns(ftree_transform_to_affine(&frame->transform)));
    return json_with_member(entry, "joint", json_joint(&frame->joint));
}

static void add_frame(void *context, const ftree_frame_info *info) {
    json_t **frames = context;
    const ftree_frame *frame = &info->frame;
    json_t *entry = json_pack("{ss ss? ss}", "frame", frame->name, "parent", frame->parent, "kind",
                              ftree_kind_name(frame->kind));
    if (frame->kind == FTREE_DYNAMIC || frame->kind == FTREE_JOINT)
        entry = with_motion(entry, info);
    *frames = json_with_item(*frames, entry);
}

/* A frame that was redefined may have samples only on disk, and the listing does not say where they
 * end. The error of a lookup that is too new does. */
static void add_ends_on_disk(ftree_client *client, json_t *frames) {
    const ftree_lookup_options options = {.time = ftree_at(TIME_MAX)};
    for (size_t i = 0, reads = 0; i < json_array_size(frames) && reads < MAX_DISK_READS; i++) {
        json_t *entry = json_array_get(frames, i);
        if (!json_object_get(entry, "onDisk") || json_object_get(entry, "newest"))
            continue;
        reads++;
        const char *frame = json_string_value(json_object_get(entry, "frame"));
        const char *parent = json_string_value(json_object_get(entry, "parent"));
        ftree_result result;
        ftree_error error;
        if (ftree_client_lookup(client, parent, frame, &options, &result, &error) == FTREE_TOO_NEW)
            json_object_set_new(entry, "newest", json_instant(error.newest));
    }
}

viewer_reply viewer_frames(ftree_client *client, const viewer_query *query) {
    (void)query;
    json_t *frames = json_array();
    ftree_error error;
    if (ftree_client_frames(client, add_frame, &frames, &error) == FTREE_OK)
        add_ends_on_disk(client, frames);
    return viewer_json_or_failure(frames, &error);
}
