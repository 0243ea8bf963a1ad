#include "client/apps/fleet/wire/definitions.h"

#include <stdlib.h>

static void write_joint(byte_buffer *out, const ftree_joint *joint) {
    put_name(out, joint->name);
    put_name(out, joint->mimic);
    put_uint(out, joint->type, 1);
    put_uint(out, joint->has_lower, 1);
    put_uint(out, joint->has_upper, 1);
    put_double(out, joint->lower);
    put_double(out, joint->upper);
    put_doubles(out, &joint->axis, 3);
    put_double(out, joint->multiplier);
    put_double(out, joint->offset);
}

static void write_frame(byte_buffer *out, const ftree_frame *frame) {
    put_name(out, frame->name);
    put_uint(out, frame->kind, 1);
    put_uint(out, frame->expires, 1);
    if (frame->kind == FTREE_ROOT)
        return;
    put_name(out, frame->parent);
    put_uint(out, frame->rest, 1);
    put_uint(out, frame->transform.form, 1);
    put_doubles(out, &frame->transform.matrix, transform_size(frame->transform.form));
    if (frame->kind == FTREE_JOINT)
        write_joint(out, &frame->joint);
}

void definitions_write(byte_buffer *snapshot, const frame_list *list) {
    snapshot->count = 0;
    put_uint(snapshot, list->frames.count, 4);
    for (size_t i = 0; i < list->frames.count; i++)
        write_frame(snapshot, &list->frames.items[i].frame);
}

typedef struct frame_reader {
    byte_reader in;
    const char *owner;
    imported_name frame, parent, joint, mimic;
} frame_reader;

static const char *read_name(frame_reader *self, imported_name *storage, bool is_needed) {
    const char *name = get_name(&self->in);
    self->in.failed |= is_needed && !name;
    if (!name)
        return NULL;
    *storage = name_import(self->owner, name);
    return storage->text;
}

static void read_joint(frame_reader *self, ftree_joint *joint) {
    byte_reader *in = &self->in;
    joint->name = read_name(self, &self->joint, true);
    joint->mimic = read_name(self, &self->mimic, false);
    joint->type = get_choice(in, FTREE_PRISMATIC);
    joint->has_lower = get_choice(in, 1);
    joint->has_upper = get_choice(in, 1);
    joint->lower = get_double(in);
    joint->upper = get_double(in);
    get_doubles(in, &joint->axis, 3);
    joint->multiplier = get_double(in);
    joint->offset = get_double(in);
}

static ftree_frame read_frame(frame_reader *self) {
    byte_reader *in = &self->in;
    ftree_frame frame = {.name = read_name(self, &self->frame, true), .imported = true};
    frame.kind = get_choice(in, FTREE_ROOT);
    frame.expires = get_choice(in, 1);
    if (frame.kind == FTREE_ROOT)
        return frame;
    frame.parent = read_name(self, &self->parent, true);
    frame.rest = get_choice(in, FTREE_REST_STATIC);
    frame.transform.form = get_choice(in, FTREE_FORM_MATRIX);
    frame.exact = frame.transform.form == FTREE_FORM_MATRIX;
    get_doubles(in, &frame.transform.matrix, transform_size(frame.transform.form));
    if (frame.kind == FTREE_JOINT)
        read_joint(self, &frame.joint);
    return frame;
}

/* An owner may refer only to its own frames and joints. */
static bool is_self_contained(const frame_list *list) {
    for (size_t i = 0; i < list->frames.count; i++) {
        const listed_frame *each = &list->frames.items[i];
        if ((each->frame.parent && each->parent == NO_FRAME) ||
            (each->frame.joint.mimic && each->leader == NO_FRAME))
            return false;
    }
    return true;
}

bool definitions_read(const byte_buffer *snapshot, const char *owner, frame_list *list) {
    frame_reader reader = {.in = {snapshot->items, snapshot->count, false}, .owner = owner};
    size_t count = get_uint(&reader.in, 4);
    reader.in.failed |= count > MAX_FRAMES;
    for (size_t i = 0; i < count && !reader.in.failed; i++) {
        ftree_frame frame = read_frame(&reader);
        if (!reader.in.failed)
            frame_list_add(list, &frame);
    }
    if (!reader.in.failed && reader.in.left == 0 && frame_list_index(list) &&
        is_self_contained(list))
        return true;
    frame_list_clear(list);
    return false;
}

/* ---- Parts ---- */

size_t definitions_count_parts(const byte_buffer *snapshot) {
    return (snapshot->count + PART_BYTES - 1) / PART_BYTES;
}

void definitions_send(const byte_buffer *snapshot, const message_header *header,
                      const message_sink *sink) {
    byte_buffer message = {0};
    size_t count = definitions_count_parts(snapshot);
    for (size_t part = 0; part < count; part++) {
        size_t start = part * PART_BYTES, left = snapshot->count - start;
        message_start(&message, header);
        put_uint(&message, part, 2);
        put_uint(&message, count, 2);
        put_bytes(&message, snapshot->items + start, left < PART_BYTES ? left : PART_BYTES);
        sink->send(sink->context, MESSAGE_DEFINITIONS, part, &message);
    }
    free(message.items);
}

part_number part_number_read(byte_reader *in) {
    part_number part;
    part.index = get_uint(in, 2);
    part.count = get_uint(in, 2);
    in->failed |= part.index >= part.count || part.count > MAX_PARTS || in->left > PART_BYTES;
    return part;
}

bool assembly_add(assembly *self, uint64_t digest, byte_reader *in) {
    part_number part = part_number_read(in);
    if (in->failed)
        return false;
    if (part.index == 0) {
        self->snapshot.count = self->parts = 0;
        self->digest = digest;
    }
    if (part.index != self->parts || digest != self->digest)
        return false;
    put_bytes(&self->snapshot, in->at, in->left);
    return ++self->parts == part.count &&
           stable_hash(self->snapshot.items, self->snapshot.count) == digest;
}

void assembly_clear(assembly *self) {
    free(self->snapshot.items);
    *self = (assembly){0};
}
