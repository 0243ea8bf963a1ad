#include "proto/messages/frames.h"

#include "proto/wire/limits.h"

/* ---- Joints ---- */

static void pack_joint(wire_buffer *out, const ftree_joint *joint) {
    open_list map = open_record(out);
    pack_text(list_key(&map, "name"), joint->name);
    pack_text(list_key(&map, "type"), ftree_joint_type_name(joint->type));
    pack_vector(list_key(&map, "axis"), joint->axis);
    if (joint->has_lower)
        pack_double(list_key(&map, "lower"), joint->lower);
    if (joint->has_upper)
        pack_double(list_key(&map, "upper"), joint->upper);
    if (joint->mimic) {
        open_list mimic = open_record(list_key(&map, "mimic"));
        pack_text(list_key(&mimic, "joint"), joint->mimic);
        pack_double(list_key(&mimic, "multiplier"), joint->multiplier);
        pack_double(list_key(&mimic, "offset"), joint->offset);
        list_close(&mimic);
    }
    list_close(&map);
}

static double number_or(wire_decoder *decoder, wire_value field, const char *key, double absent) {
    return field ? decode_number(decoder, field, key) : absent;
}

static const char *required_text(wire_decoder *decoder, wire_value field, const char *key) {
    return decode_text(decoder, decode_required(decoder, field, key), key);
}

static void decode_mimic(wire_decoder *decoder, wire_value value, ftree_joint *joint) {
    enum {
        LEADER,
        MULTIPLIER,
        OFFSET,
        KEYS
    };
    static const char *const keys[KEYS + 1] = {
        [LEADER] = "joint", [MULTIPLIER] = "multiplier", [OFFSET] = "offset"};
    wire_value fields[KEYS];
    decode_fields(decoder, value, "mimic", keys, ALL_KEYS, fields);
    joint->mimic = required_text(decoder, fields[LEADER], "mimic.joint");
    joint->multiplier = number_or(decoder, fields[MULTIPLIER], "multiplier", 1);
    joint->offset = number_or(decoder, fields[OFFSET], "offset", 0);
}

static void decode_joint(wire_decoder *decoder, wire_value value, ftree_joint *joint) {
    enum {
        NAME,
        TYPE,
        AXIS,
        LOWER,
        UPPER,
        MIMIC,
        KEYS
    };
    static const char *const keys[KEYS + 1] = {
        [NAME] = "name",   [TYPE] = "type",   [AXIS] = "axis",
        [LOWER] = "lower", [UPPER] = "upper", [MIMIC] = "mimic"};
    static const char *const types[] = {[FTREE_REVOLUTE] = "revolute",
                                        [FTREE_CONTINUOUS] = "continuous",
                                        [FTREE_PRISMATIC] = "prismatic",
                                        NULL};
    wire_value fields[KEYS];
    decode_fields(decoder, value, "joint", keys, ALL_KEYS, fields);
    *joint = (ftree_joint){.has_lower = fields[LOWER], .has_upper = fields[UPPER], .multiplier = 1};
    joint->name = required_text(decoder, fields[NAME], "joint.name");
    joint->type = (ftree_joint_type)decode_word(
        decoder, decode_required(decoder, fields[TYPE], "joint.type"), "joint.type", types);
    joint->axis =
        fields[AXIS] ? decode_vector(decoder, fields[AXIS], "axis") : (ftree_vec3){1, 0, 0};
    joint->lower = number_or(decoder, fields[LOWER], "lower", 0);
    joint->upper = number_or(decoder, fields[UPPER], "upper", 0);
    if (fields[MIMIC])
        decode_mimic(decoder, fields[MIMIC], joint);
}

/* ---- Frames and samples ---- */

enum {
    FRAME = TRANSFORM_KEY_COUNT,
    PARENT,
    STAMP,
    DYNAMIC,
    JOINT,
    REST,
    EXACT,
    IMPORTED,
    ENTRY_KEYS
};
static const char *const entry_keys[ENTRY_KEYS + 1] = {
    TRANSFORM_KEYS,    [FRAME] = "frame",     [PARENT] = "parent",
    [STAMP] = "stamp", [DYNAMIC] = "dynamic", [JOINT] = "joint",
    [REST] = "rest",   [EXACT] = "exact",     [IMPORTED] = "imported"};

/* Finds the frame's name first, so that every message about the entry can give it. */
static const char *decode_entry(wire_decoder *decoder, wire_value value, const char *what,
                                key_set allowed, wire_value *fields, key_set *present) {
    msgpack_object_map map = decode_map(decoder, value, what);
    for (uint32_t i = 0; i < map.size && !decoder->entry; i++)
        if (value_equals(&map.ptr[i].key, "frame"))
            decoder->entry = decode_text(decoder, &map.ptr[i].val, "frame");
    *present = decode_fields(decoder, value, what, entry_keys, allowed, fields);
    decode_required(decoder, fields[FRAME], "frame");
    return decoder->entry;
}

static void pack_definition(open_list *map, const ftree_frame *frame) {
    pack_text(list_key(map, "frame"), frame->name);
    pack_text(list_key(map, "parent"), frame->parent);
    if (frame->imported)
        pack_bool(list_key(map, "imported"), true);
    if (frame->kind == FTREE_ROOT)
        return;
    if (frame->kind != FTREE_DYNAMIC || frame->rest != FTREE_REST_NONE)
        pack_transform(map, &frame->transform);
    if (frame->exact)
        pack_bool(list_key(map, "exact"), true);
    if (frame->kind == FTREE_JOINT)
        pack_joint(list_key(map, "joint"), &frame->joint);
    if (frame->kind == FTREE_DYNAMIC)
        pack_bool(list_key(map, "dynamic"), true);
    if (frame->kind == FTREE_DYNAMIC && frame->rest != FTREE_REST_POSE)
        pack_text(list_key(map, "rest"), ftree_rest_name(frame->rest));
}

void pack_frame(wire_buffer *out, const ftree_frame *frame) {
    open_list map = open_record(out);
    pack_definition(&map, frame);
    list_close(&map);
}

void decode_frame(wire_decoder *decoder, wire_value value, ftree_frame *frame) {
    static const char *const rests[] = {[FTREE_REST_POSE] = "pose",
                                        [FTREE_REST_NONE] = "none",
                                        [FTREE_REST_STATIC] = "static",
                                        NULL};
    wire_value fields[ENTRY_KEYS];
    key_set present;
    *frame = (ftree_frame){
        .name = decode_entry(decoder, value, "frames[]", ~(1U << STAMP), fields, &present)};
    frame->parent = fields[PARENT] ? decode_text(decoder, fields[PARENT], "parent") : NULL;
    decode_transform(decoder, fields, &frame->transform);
    frame->exact = fields[EXACT] && decode_bool(decoder, fields[EXACT], "exact");
    frame->imported = fields[IMPORTED] && decode_bool(decoder, fields[IMPORTED], "imported");

    bool dynamic = fields[DYNAMIC] && decode_bool(decoder, fields[DYNAMIC], "dynamic");
    frame->kind = (present & ~(1U << IMPORTED)) == 1U << FRAME ? FTREE_ROOT
                  : fields[JOINT]                              ? FTREE_JOINT
                  : dynamic                                    ? FTREE_DYNAMIC
                                                               : FTREE_STATIC;
    if (fields[JOINT] && dynamic)
        decode_fail(decoder, FTREE_INVALID, "give either 'joint' or 'dynamic'");
    if (fields[JOINT])
        decode_joint(decoder, fields[JOINT], &frame->joint);
    if (fields[REST] && !dynamic)
        decode_fail(decoder, FTREE_INVALID, "'rest' is only for a frame with 'dynamic'");
    if (fields[REST])
        frame->rest = (ftree_rest)decode_word(decoder, fields[REST], "rest", rests);
    decoder->entry = NULL;
}

void pack_reported_frame(open_list *map, const ftree_frame *frame) {
    pack_definition(map, frame);
    if (frame->locked)
        pack_bool(list_key(map, "locked"), true);
    if (frame->expires)
        pack_bool(list_key(map, "expires"), true);
    if (frame->rest_parent)
        pack_text(list_key(map, "rest_parent"), frame->rest_parent);
}

void decode_reported_frame(wire_decoder *decoder, wire_value value, ftree_frame *frame) {
    static const char *const keys[] = {"locked", "expires", "rest_parent", NULL};
    wire_value fields[3];
    decode_frame(decoder, value, frame);
    decode_fields(decoder, value, "frames[]", keys, ALL_KEYS, fields);
    frame->locked = fields[0] && decode_bool(decoder, fields[0], keys[0]);
    frame->expires = fields[1] && decode_bool(decoder, fields[1], keys[1]);
    frame->rest_parent = fields[2] ? decode_text(decoder, fields[2], keys[2]) : NULL;
}

void pack_sample(wire_buffer *out, const ftree_sample *sample) {
    open_list map = open_record(out);
    pack_text(list_key(&map, "frame"), sample->frame);
    if (sample->parent)
        pack_text(list_key(&map, "parent"), sample->parent);
    pack_transform(&map, &sample->transform);
    if (sample->has_stamp)
        pack_stamp(&map, true, sample->stamp);
    list_close(&map);
}

void decode_sample(wire_decoder *decoder, wire_value value, ftree_sample *sample) {
    wire_value fields[ENTRY_KEYS];
    key_set present;
    sample->frame =
        decode_entry(decoder, value, "samples[]", (1U << DYNAMIC) - 1, fields, &present);
    sample->parent = fields[PARENT] ? decode_text(decoder, fields[PARENT], "parent") : NULL;
    decode_transform(decoder, fields, &sample->transform);
    sample->has_stamp = fields[STAMP];
    sample->stamp = fields[STAMP] ? decode_instant(decoder, fields[STAMP], "stamp") : 0;
    decoder->entry = NULL;
}

/* ---- Listings ---- */

void pack_names(wire_buffer *out, const char *const *names, size_t count) {
    pack_array(out, count);
    for (size_t i = 0; i < count; i++)
        pack_text(out, names[i]);
}

const char **decode_names(wire_decoder *decoder, wire_value value, const char *what,
                          size_t max_count, size_t *count) {
    msgpack_object_array array = decode_array(decoder, value, what, max_count);
    const char **names = decode_allocate(decoder, array.size, sizeof *names);
    *count = names ? array.size : 0;
    for (size_t i = 0; i < *count; i++)
        names[i] = decode_text(decoder, &array.ptr[i], what);
    return names;
}

static void pack_number_or_nil(wire_buffer *out, bool known, double number) {
    if (known)
        pack_double(out, number);
    else
        pack_nil(out);
}

static void pack_warnings(open_list *map, const ftree_frame_info *info) {
    pack_array(list_key(map, "warnings"), info->warning_count);
    for (size_t i = 0; i < info->warning_count; i++)
        pack_text(map->out, info->warnings[i].code);
    if (info->warning_count == 0)
        return;
    pack_map(list_key(map, "evidence"), info->warning_count);
    for (size_t i = 0; i < info->warning_count; i++) {
        pack_text(map->out, info->warnings[i].code);
        pack_text(map->out, info->warnings[i].evidence);
    }
}

/* The keys of `evidence` are the codes of `warnings`, so it holds both. */
static void decode_warnings(wire_decoder *decoder, wire_value evidence, ftree_frame_info *info) {
    msgpack_object_map map = decode_map(decoder, evidence, "evidence");
    ftree_warning *warnings = decode_allocate(decoder, map.size, sizeof *warnings);
    info->warnings = warnings;
    info->warning_count = warnings ? map.size : 0;
    for (size_t i = 0; i < info->warning_count; i++) {
        warnings[i].code = decode_text(decoder, &map.ptr[i].key, "warnings[]");
        warnings[i].evidence = decode_text(decoder, &map.ptr[i].val, "evidence");
    }
}

void pack_frame_info(wire_buffer *out, const ftree_frame_info *info) {
    open_list map = open_map(out);
    pack_reported_frame(&map, &info->frame);
    pack_text(list_key(&map, "kind"), ftree_kind_name(info->frame.kind));
    if (info->frame.kind == FTREE_DYNAMIC || info->frame.kind == FTREE_JOINT) {
        pack_uint(list_key(&map, "samples"), info->samples);
        if (info->samples > 0) {
            pack_int(list_key(&map, "oldest"), info->oldest);
            pack_int(list_key(&map, "newest"), info->newest);
        } else {
            pack_nil(list_key(&map, "oldest"));
            pack_nil(list_key(&map, "newest"));
        }
        pack_number_or_nil(list_key(&map, "rate"), info->samples > 1, info->rate);
        pack_number_or_nil(list_key(&map, "age"), info->age >= 0, info->age);
        pack_names(list_key(&map, "publishers"), info->publishers, info->publisher_count);
        pack_warnings(&map, info);
    }
    if (info->has_kept_from)
        pack_int(list_key(&map, "kept_from"), info->kept_from);
    if (info->restored)
        pack_bool(list_key(&map, "restored"), true);
    if (info->frame.kind == FTREE_JOINT)
        pack_number_or_nil(list_key(&map, "position"), isfinite(info->position), info->position);
    list_close(&map);
}

void decode_frame_info(wire_decoder *decoder, wire_value value, ftree_frame_info *info) {
    enum {
        SAMPLES,
        OLDEST,
        NEWEST,
        RATE,
        AGE,
        PUBLISHERS,
        RESTORED,
        POSITION,
        EVIDENCE,
        KEPT_FROM,
        KEYS
    };
    static const char *const keys[KEYS + 1] = {
        [SAMPLES] = "samples",    [OLDEST] = "oldest",     [NEWEST] = "newest",
        [RATE] = "rate",          [AGE] = "age",           [PUBLISHERS] = "publishers",
        [RESTORED] = "restored",  [POSITION] = "position", [EVIDENCE] = "evidence",
        [KEPT_FROM] = "kept_from"};
    wire_value fields[KEYS];
    *info = (ftree_frame_info){0};
    decode_reported_frame(decoder, value, &info->frame);
    decode_fields(decoder, value, "frames[]", keys, ALL_KEYS, fields);
    info->samples = fields[SAMPLES] ? decode_count(decoder, fields[SAMPLES], "samples") : 0;
    info->oldest = fields[OLDEST] ? decode_instant(decoder, fields[OLDEST], "oldest") : 0;
    info->newest = fields[NEWEST] ? decode_instant(decoder, fields[NEWEST], "newest") : 0;
    info->rate = number_or(decoder, fields[RATE], "rate", 0);
    info->age = number_or(decoder, fields[AGE], "age", -1);
    info->position = number_or(decoder, fields[POSITION], "position", 0);
    info->restored = fields[RESTORED] && decode_bool(decoder, fields[RESTORED], "restored");
    info->has_kept_from = fields[KEPT_FROM];
    if (fields[KEPT_FROM])
        info->kept_from = decode_instant(decoder, fields[KEPT_FROM], "kept_from");
    if (fields[EVIDENCE])
        decode_warnings(decoder, fields[EVIDENCE], info);
    if (fields[PUBLISHERS])
        info->publishers = decode_names(decoder, fields[PUBLISHERS], "publishers", MAX_ENTRIES,
                                        &info->publisher_count);
}
