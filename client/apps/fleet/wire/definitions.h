/* An owner's definitions on the wire: one snapshot of all of them, sent in parts. */
#ifndef CLIENT_APPS_FLEET_WIRE_DEFINITIONS_H
#define CLIENT_APPS_FLEET_WIRE_DEFINITIONS_H

#include "client/apps/fleet/base/frame_list.h"
#include "client/apps/fleet/wire/message.h"

enum {
    /* With this limit, the step from any snapshot to any other fits into one atomic `set`. */
    MAX_FRAMES = 50000,
    PART_BYTES = 60000,
    MAX_PARTS = 1024 /* enough for MAX_FRAMES with the longest names */
};

void definitions_write(byte_buffer *snapshot, const frame_list *list);
/* Fills an empty list with the frames under their imported names, and indexes it. On failure the
 * list is left empty. */
bool definitions_read(const byte_buffer *snapshot, const char *owner, frame_list *list);

size_t definitions_count_parts(const byte_buffer *snapshot);
void definitions_send(const byte_buffer *snapshot, const message_header *header,
                      const message_sink *sink);

/* Which part of how many a message holds. */
typedef struct part_number {
    size_t index, count;
} part_number;

part_number part_number_read(byte_reader *in);

/* A snapshot whose parts are arriving, in order. A zeroed one is empty. */
typedef struct assembly {
    byte_buffer snapshot;
    uint64_t digest;
    size_t parts;
} assembly;

/* Takes the rest of a message. Returns true if the snapshot is now whole and matches its digest. */
bool assembly_add(assembly *self, uint64_t digest, byte_reader *in);
void assembly_clear(assembly *self);

#endif
