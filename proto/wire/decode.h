/* From unpacked msgpack to C values. The first failure is kept, and later calls return harmless
 * zeros, so a decoder reads straight through and checks `status` once. `what` names the value in
 * the message. */
#ifndef PROTO_WIRE_DECODE_H
#define PROTO_WIRE_DECODE_H

#include <frametree/error.h>
#include <msgpack.h>

typedef struct wire_decoder {
    msgpack_zone *zone; /* owns all that is decoded, which borrows nothing from the message */
    size_t allocated;
    bool lenient;      /* ignore unknown keys, as a reader of replies must */
    const char *entry; /* the frame being read, for messages */
    ftree_status status;
    ftree_error *error;
} wire_decoder;

typedef const msgpack_object *wire_value;

__attribute__((format(printf, 3, 4), cold)) void
decode_fail(wire_decoder *decoder, ftree_status status, const char *format, ...);
/* FTREE_INVALID: "'what' must be `due`, not a string". */
void decode_mismatch(wire_decoder *decoder, wire_value value, const char *what, const char *due);

/* Aligned here, since the zone's own alignment differs between versions. */
static inline void *zone_allocate(msgpack_zone *zone, size_t size) {
    char *memory = msgpack_zone_malloc_no_align(zone, size + sizeof(double) - 1);
    return memory ? memory + -(uintptr_t)memory % sizeof(double) : NULL;
}

/* Never NULL but on failure, even for a count of 0. */
void *decode_allocate(wire_decoder *decoder, size_t count, size_t size);

static inline bool value_is_text(wire_value value) {
    return value->type == MSGPACK_OBJECT_STR || value->type == MSGPACK_OBJECT_BIN;
}

/* `via.str` reads a bin as well. */
static inline bool value_equals(wire_value value, const char *word) {
    if (!value_is_text(value))
        return false;
    uint32_t i = 0;
    while (i < value->via.str.size && word[i] && word[i] == value->via.str.ptr[i])
        i++;
    return i == value->via.str.size && !word[i];
}

const char *decode_text(wire_decoder *decoder, wire_value value, const char *what);
bool decode_bool(wire_decoder *decoder, wire_value value, const char *what);
uint64_t decode_count(wire_decoder *decoder, wire_value value, const char *what);
ftree_time decode_instant(wire_decoder *decoder, wire_value value, const char *what);
/* Finite. */
double decode_number(wire_decoder *decoder, wire_value value, const char *what);
void decode_numbers(wire_decoder *decoder, wire_value value, const char *what, double *numbers,
                    size_t count);
/* Its place in `words`, which ends with NULL. */
int decode_word(wire_decoder *decoder, wire_value value, const char *what,
                const char *const *words);
/* An array of at most `most` values. */
msgpack_object_array decode_array(wire_decoder *decoder, wire_value value, const char *what,
                                  size_t most);
msgpack_object_map decode_map(wire_decoder *decoder, wire_value value, const char *what);
/* An aligned copy of a bin that holds whole items. */
void *decode_packed(wire_decoder *decoder, wire_value value, const char *what, size_t item_size,
                    size_t *count);

/* A set of keys, with one bit for each position in a table of at most 64 keys. */
typedef uint64_t key_set;
#define ALL_KEYS UINT64_MAX

/* Sets `fields[i]` to the value of `keys[i]`, or to NULL where that is absent or nil. `keys` ends
 * with NULL, and only those whose bit is in `allowed` count. Returns the bits of those present. */
key_set decode_fields(wire_decoder *decoder, wire_value value, const char *what,
                      const char *const *keys, key_set allowed, wire_value *fields);

/* A field that must be there; else it fails, and gives a nil. */
wire_value decode_required(wire_decoder *decoder, wire_value field, const char *key);

#endif
