#include "client/formats/recordings/ros1/fields.h"

#include "core/base/little_endian.h"

#include <stddef.h>
#include <string.h>

/* A field's name, its place in ros1_fields, and its size in the file, which is 0 for text. */
#define FIELD(name, size)                                                                          \
    { #name, offsetof(ros1_fields, name), size }

static const struct field {
    const char *name;
    size_t offset, size;
} known[] = {
    FIELD(op, 1),         FIELD(conn, 4),       FIELD(time, 8),        FIELD(size, 4),
    FIELD(index_pos, 8),  FIELD(conn_count, 4), FIELD(chunk_count, 4), FIELD(chunk_pos, 8),
    FIELD(start_time, 8), FIELD(topic, 0),      FIELD(type, 0),        FIELD(compression, 0),
    FIELD(encryptor, 0),
};

/* `value` is terminated. Returns false if its size is wrong. */
static bool store(ros1_fields *fields, const char *name, const char *value, size_t size) {
    for (const struct field *field = known; field < known + sizeof known / sizeof *known; field++) {
        if (strcmp(field->name, name) != 0)
            continue;
        char *member = (char *)fields + field->offset;
        if (field->size == 0)
            memcpy(member, value, size + 1);
        else if (field->size == size)
            memcpy(member, &(uint64_t){little_endian(value, size)}, sizeof(uint64_t));
        return field->size == 0 || field->size == size;
    }
    return true;
}

bool ros1_read_fields(record *from, ros1_fields *fields) {
    memset(fields, 0, offsetof(ros1_fields, topic));
    fields->topic[0] = fields->type[0] = fields->compression[0] = fields->encryptor[0] = '\0';
    while (from->left > 0 && !from->broken) {
        char text[READER_TEXT_MAX];
        size_t length = record_text(from, text);
        if (length == 0) /* It is too long to be a field that is used. */
            continue;
        char *value = memchr(text, '=', length);
        if (!value)
            return false;
        *value++ = '\0';
        if (!store(fields, text, value, length - (size_t)(value - text)))
            return false;
    }
    return !from->broken;
}

static record open_part(stream *in) {
    record part = {.in = in, .left = 4};
    part.left = record_integer(&part, 4);
    return part;
}

bool ros1_open_record(stream *in, ros1_fields *header, record *data) {
    record fields = open_part(in);
    if (!ros1_read_fields(&fields, header) || header->op == 0)
        return false;
    *data = open_part(in);
    return !data->broken;
}

ftree_time ros1_time(uint64_t field) {
    return tf_stamp((uint32_t)field, (uint32_t)(field >> 32));
}
