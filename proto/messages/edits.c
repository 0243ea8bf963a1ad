#include "proto/messages/edits.h"

#include "proto/messages/frames.h"

/* ---- Updates ---- */

void pack_update(wire_buffer *out, const ftree_update *update) {
    open_list map = open_record(out);
    pack_text(list_key(&map, "frame"), update->frame);
    if (update->parent)
        pack_text(list_key(&map, "parent"), update->parent);
    if (update->translation)
        pack_vector(list_key(&map, "translation"), *update->translation);
    if (update->rotation) {
        pack_array(list_key(&map, "rotation"), 4);
        const ftree_quat *q = update->rotation;
        const double parts[] = {q->x, q->y, q->z, q->w};
        for (int i = 0; i < 4; i++)
            pack_double(out, parts[i]);
    }
    if (update->scale)
        pack_vector(list_key(&map, "scale"), *update->scale);
    list_close(&map);
}

void decode_update(wire_decoder *decoder, wire_value value, ftree_update *update) {
    enum {
        FRAME = TRANSFORM_KEY_COUNT,
        PARENT,
        KEYS
    };
    static const char *const keys[KEYS + 1] = {
        TRANSFORM_KEYS, [FRAME] = "frame", [PARENT] = "parent"};
    wire_value fields[KEYS];
    decode_fields(decoder, value, "updates[]", keys, ~(1U << KEY_MATRIX), fields);
    *update = (ftree_update){
        .frame = decode_text(decoder, decode_required(decoder, fields[FRAME], "frame"), "frame")};
    ftree_transform *parts = decode_allocate(decoder, 1, sizeof *parts);
    if (!parts)
        return;
    decoder->entry = update->frame;
    decode_transform(decoder, fields, parts);
    update->parent = fields[PARENT] ? decode_text(decoder, fields[PARENT], "parent") : NULL;
    update->translation = fields[KEY_TRANSLATION] ? &parts->trs.translation : NULL;
    update->rotation = fields[KEY_ROTATION] ? &parts->trs.rotation : NULL;
    update->scale = fields[KEY_SCALE] ? &parts->trs.scale : NULL;
    decoder->entry = NULL;
}

/* ---- Changes ---- */

void pack_change_heading(open_list *map, const ftree_change *change) {
    if (change->revision)
        pack_uint(list_key(map, "revision"), change->revision);
    else
        pack_nil(list_key(map, "revision"));
    pack_int(list_key(map, "time"), change->time);
    pack_text(list_key(map, "by"), change->by);
    pack_text(list_key(map, "note"), change->note);
    pack_text(list_key(map, "method"), change->method);
    if (change->omitted)
        pack_uint(list_key(map, "omitted"), change->omitted);
}

void pack_change_entry(open_list *map, const char *name, const ftree_frame *frame) {
    if (!frame) {
        pack_nil(list_key(map, name));
        return;
    }
    open_list definition = open_record(list_key(map, name));
    pack_reported_frame(&definition, frame);
    list_close(&definition);
}

void pack_change(wire_buffer *out, const ftree_change *change) {
    open_list map = open_record(out);
    pack_change_heading(&map, change);
    for (int after = 0; after < 2; after++) {
        open_list side = open_record(list_key(&map, after ? "after" : "before"));
        for (const ftree_frame_change *each = change->frames; side.count < change->count; each++)
            pack_change_entry(&side, each->name, after ? each->after : each->before);
        list_close(&side);
    }
    list_close(&map);
}

static const ftree_frame *decode_definition(wire_decoder *decoder, wire_value value) {
    ftree_frame *frame =
        value->type == MSGPACK_OBJECT_NIL ? NULL : decode_allocate(decoder, 1, sizeof *frame);
    if (frame)
        decode_reported_frame(decoder, value, frame);
    return frame;
}

/* Both maps have the same keys, in the same order. */
static void decode_sides(wire_decoder *decoder, msgpack_object_map before, msgpack_object_map after,
                         const char *only, ftree_change *change) {
    if (before.size != after.size)
        decode_fail(decoder, FTREE_INVALID, "'before' and 'after' must have the same frames");
    size_t room = only ? 1 : before.size;
    ftree_frame_change *frames = decode_allocate(decoder, room, sizeof *frames);
    change->frames = frames;
    for (uint32_t i = 0;
         i < before.size && change->count < room && frames && decoder->status == FTREE_OK; i++) {
        if (only && !value_equals(&before.ptr[i].key, only))
            continue;
        ftree_frame_change *frame = &frames[change->count++];
        frame->name = decode_text(decoder, &before.ptr[i].key, "frame");
        frame->before = decode_definition(decoder, &before.ptr[i].val);
        frame->after = decode_definition(decoder, &after.ptr[i].val);
        if (!value_equals(&after.ptr[i].key, frame->name) || (!frame->before && !frame->after))
            decode_fail(decoder, FTREE_INVALID, "'before' and 'after' do not match");
    }
}

void decode_change(wire_decoder *decoder, wire_value value, const char *only,
                   ftree_change *change) {
    enum {
        REVISION,
        TIME,
        BY,
        NOTE,
        METHOD,
        OMITTED,
        BEFORE,
        AFTER,
        KEYS
    };
    static const char *const keys[KEYS + 1] = {
        [REVISION] = "revision", [TIME] = "time",       [BY] = "by",         [NOTE] = "note",
        [METHOD] = "method",     [OMITTED] = "omitted", [BEFORE] = "before", [AFTER] = "after"};
    wire_value fields[KEYS];
    decode_fields(decoder, value, "change", keys, ALL_KEYS, fields);
    for (int key = 0; key < KEYS; key++)
        if (key != REVISION && key != NOTE && key != OMITTED)
            fields[key] = decode_required(decoder, fields[key], keys[key]);
    *change = (ftree_change){0};
    change->revision = fields[REVISION] ? decode_count(decoder, fields[REVISION], "revision") : 0;
    change->time = decode_instant(decoder, fields[TIME], "time");
    change->by = decode_text(decoder, fields[BY], "by");
    change->note = fields[NOTE] ? decode_text(decoder, fields[NOTE], "note") : NULL;
    change->method = decode_text(decoder, fields[METHOD], "method");
    change->omitted = fields[OMITTED] ? decode_count(decoder, fields[OMITTED], "omitted") : 0;
    msgpack_object_map before = decode_map(decoder, fields[BEFORE], "before");
    decode_sides(decoder, before, decode_map(decoder, fields[AFTER], "after"), only, change);
}
