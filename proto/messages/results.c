#include "proto/messages/results.h"

#include "core/base/name.h"
#include "core/base/utf8.h"
#include "proto/messages/frames.h"
#include "proto/messages/request.h"
#include "proto/wire/limits.h"

_Static_assert(sizeof(ftree_pose) == 7 * sizeof(double), "a pose is packed as it lies in memory");

/* Copies a bin that must have this size. */
static void decode_bytes(wire_decoder *decoder, wire_value field, const char *key, void *out,
                         size_t size) {
    wire_value value = decode_required(decoder, field, key);
    if (value->type != MSGPACK_OBJECT_BIN || value->via.bin.size != size)
        decode_mismatch(decoder, value, key, "a bin of the size that was asked for");
    else if (size > 0)
        memcpy(out, value->via.bin.ptr, size);
}

void pack_trajectory(wire_buffer *out, const ftree_pose *poses, size_t count, ftree_flags flags) {
    open_list map = open_record(out);
    pack_flags(&map, flags);
    pack_bytes(list_key(&map, "poses"), poses, count * sizeof *poses);
    list_close(&map);
}

ftree_flags decode_trajectory(wire_decoder *decoder, wire_value value, ftree_pose *poses,
                              size_t count) {
    wire_value fields[1 + FLAG_KEY_COUNT];
    decode_fields(decoder, value, "result", (const char *[]){"poses", FLAG_KEYS, NULL}, ALL_KEYS,
                  fields);
    decode_bytes(decoder, fields[0], "poses", poses, count * sizeof *poses);
    return decode_flags(decoder, &fields[1]);
}

void pack_points(wire_buffer *out, const ftree_points *points, bool as_array) {
    open_list map = open_record(out);
    pack_stamp(&map, points->has_stamp, points->stamp);
    pack_flags(&map, points->flags);
    if (as_array) {
        const double *v = points->out;
        pack_array(list_key(&map, "data"), points->count);
        for (size_t i = 0; i < points->count; i++, v += 3)
            pack_vector(out, (ftree_vec3){v[0], v[1], v[2]});
    } else {
        pack_bytes(list_key(&map, "data"), points->out, points_bytes_out(points));
    }
    list_close(&map);
}

void decode_points(wire_decoder *decoder, wire_value value, ftree_points *points) {
    enum {
        STAMP,
        DATA,
        FLAGS,
        KEYS = FLAGS + FLAG_KEY_COUNT
    };
    static const char *const keys[KEYS + 1] = {
        [STAMP] = "stamp", [DATA] = "data", [FLAGS] = FLAG_KEYS};
    wire_value fields[KEYS];
    decode_fields(decoder, value, "result", keys, ALL_KEYS, fields);
    points->flags = decode_flags(decoder, &fields[FLAGS]);
    points->has_stamp = fields[STAMP];
    points->stamp = fields[STAMP] ? decode_instant(decoder, fields[STAMP], "stamp") : 0;
    decode_bytes(decoder, fields[DATA], "data", points->out, points_bytes_out(points));
}

void pack_velocity(wire_buffer *out, const ftree_velocity *velocity) {
    open_list map = open_record(out);
    pack_stamp(&map, velocity->has_stamp, velocity->stamp);
    pack_vector(list_key(&map, "linear"), velocity->linear);
    pack_vector(list_key(&map, "angular"), velocity->angular);
    pack_flags(&map, velocity->flags);
    list_close(&map);
}

void decode_velocity(wire_decoder *decoder, wire_value value, ftree_velocity *velocity) {
    enum {
        STAMP,
        LINEAR,
        ANGULAR,
        FLAGS,
        KEYS = FLAGS + FLAG_KEY_COUNT
    };
    static const char *const keys[KEYS + 1] = {
        [STAMP] = "stamp", [LINEAR] = "linear", [ANGULAR] = "angular", [FLAGS] = FLAG_KEYS};
    wire_value fields[KEYS];
    decode_fields(decoder, value, "result", keys, ALL_KEYS, fields);
    velocity->flags = decode_flags(decoder, &fields[FLAGS]);
    velocity->has_stamp = fields[STAMP];
    velocity->stamp = fields[STAMP] ? decode_instant(decoder, fields[STAMP], "stamp") : 0;
    velocity->linear =
        decode_vector(decoder, decode_required(decoder, fields[LINEAR], "linear"), "linear");
    velocity->angular =
        decode_vector(decoder, decode_required(decoder, fields[ANGULAR], "angular"), "angular");
}

uint64_t decode_page(wire_decoder *decoder, wire_value value, ftree_frame_fn *on_frame,
                     void *context) {
    enum {
        FRAMES,
        CURSOR,
        KEYS
    };
    static const char *const keys[KEYS + 1] = {[FRAMES] = "frames", [CURSOR] = "cursor"};
    wire_value fields[KEYS];
    decode_fields(decoder, value, "result", keys, ALL_KEYS, fields);
    msgpack_object_array frames = decode_array(
        decoder, decode_required(decoder, fields[FRAMES], "frames"), "frames", MAX_ENTRIES);
    for (uint32_t i = 0; i < frames.size && decoder->status == FTREE_OK; i++) {
        ftree_frame_info info;
        decode_frame_info(decoder, &frames.ptr[i], &info);
        if (decoder->status == FTREE_OK)
            on_frame(context, &info);
    }
    return fields[CURSOR] ? decode_count(decoder, fields[CURSOR], "cursor") : 0;
}

/* ---- Info ---- */

/* A uint64_t member of ftree_info. Each table ends with a NULL key. */
typedef struct counter {
    const char *key;
    size_t offset;
} counter;

#define INFO(member)                                                                               \
    { #member, offsetof(ftree_info, member) }
#define LIMIT(member)                                                                              \
    { #member, offsetof(ftree_info, limits.member) }
static const counter info_counters[] = {INFO(protocol),
                                        INFO(frames),
                                        INFO(connections),
                                        INFO(waits),
                                        INFO(subscriptions),
                                        INFO(history_bytes),
                                        INFO(buffer_bytes),
                                        INFO(commits),
                                        INFO(revision),
                                        INFO(keep_bytes),
                                        INFO(past_bytes),
                                        INFO(refused_notifications),
                                        {0}};
static const counter limit_counters[] = {LIMIT(message_bytes), LIMIT(nesting),
                                         LIMIT(entries),       LIMIT(samples),
                                         LIMIT(links),         LIMIT(frames),
                                         LIMIT(history_bytes), LIMIT(connections),
                                         LIMIT(buffer_bytes),  LIMIT(waits),
                                         LIMIT(subscriptions), LIMIT(unsent_bytes),
                                         LIMIT(log_bytes),     {0}};

static void pack_counters(open_list *map, const counter *counters, const ftree_info *info) {
    for (; counters->key; counters++)
        pack_uint(list_key(map, counters->key),
                  *(const uint64_t *)((const char *)info + counters->offset));
}

static void decode_counters(wire_decoder *decoder, wire_value value, const counter *counters,
                            ftree_info *info) {
    for (; counters->key; counters++) {
        wire_value field;
        if (decode_fields(decoder, value, "info", (const char *[]){counters->key, NULL}, ALL_KEYS,
                          &field))
            *(uint64_t *)((char *)info + counters->offset) =
                decode_count(decoder, field, counters->key);
    }
}

void pack_info(wire_buffer *out, const ftree_info *info) {
    open_list map = open_map(out);
    pack_text(list_key(&map, "version"), info->version);
    pack_counters(&map, info_counters, info);
    pack_double(list_key(&map, "history"), info->history);
    pack_double(list_key(&map, "uptime"), info->uptime);
    pack_double(list_key(&map, "keep"), info->keep);
    pack_bool(list_key(&map, "past_failed"), info->past_failed);
    pack_bool(list_key(&map, "read_only"), info->read_only);
    pack_text(list_key(&map, "storage_error"), info->storage_error[0] ? info->storage_error : NULL);
    open_list limits = open_map(list_key(&map, "limits"));
    pack_counters(&limits, limit_counters, info);
    list_close(&limits);
    list_close(&map);
}

void decode_info(wire_decoder *decoder, wire_value value, ftree_info *info) {
    enum {
        VERSION,
        HISTORY,
        UPTIME,
        READ_ONLY,
        STORAGE_ERROR,
        LIMITS,
        KEEP,
        PAST_FAILED,
        KEYS
    };
    static const char *const keys[KEYS + 1] = {[VERSION] = "version",
                                               [HISTORY] = "history",
                                               [UPTIME] = "uptime",
                                               [READ_ONLY] = "read_only",
                                               [STORAGE_ERROR] = "storage_error",
                                               [LIMITS] = "limits",
                                               [KEEP] = "keep",
                                               [PAST_FAILED] = "past_failed"};
    wire_value fields[KEYS];
    decode_fields(decoder, value, "info", keys, ALL_KEYS, fields);
    *info = (ftree_info){0};
    decode_counters(decoder, value, info_counters, info);
    if (fields[LIMITS])
        decode_counters(decoder, fields[LIMITS], limit_counters, info);
    text_make_printable(
        info->version, sizeof info->version,
        decode_text(decoder, decode_required(decoder, fields[VERSION], "version"), "version"));
    if (fields[STORAGE_ERROR])
        text_make_printable(info->storage_error, sizeof info->storage_error,
                            decode_text(decoder, fields[STORAGE_ERROR], "storage_error"));
    info->history = fields[HISTORY] ? decode_number(decoder, fields[HISTORY], "history") : 0;
    info->uptime = fields[UPTIME] ? decode_number(decoder, fields[UPTIME], "uptime") : 0;
    info->keep = fields[KEEP] ? decode_number(decoder, fields[KEEP], "keep") : 0;
    info->past_failed =
        fields[PAST_FAILED] && decode_bool(decoder, fields[PAST_FAILED], "past_failed");
    info->read_only = fields[READ_ONLY] && decode_bool(decoder, fields[READ_ONLY], "read_only");
}
