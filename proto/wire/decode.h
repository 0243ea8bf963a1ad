/* Converts unpacked msgpack to C values. The first failure is kept, and later calls return harmless
 * values, so a caller can decode everything and check `status` once. `what` names the value in
 * error messages. */
#ifndef PROTO_WIRE_DECODE_H
#define PROTO_WIRE_DECODE_H

#include <frametree/error.h>
#include <msgpack.h>

typedef struct wire_decoder {
    msgpack_zone *zone; /* It owns all decoded data, which does not point into the message. */
    size_t allocated, max_allocated; /* A maximum of 0 means none. */
    bool lenient;                    /* Ignore unknown keys, as a reader of replies must. */
    const char *entry;               /* The frame that is being read, for error messages. */
    ftree_status status;
    ftree_error *error;
} wire_decoder;

typedef const msgpack_object *wire_value;

__attribute__((format(printf, 3, 4), cold)) void
decode_fail(wire_decoder *decoder, ftree_status status, const char *format, ...);
/* Fails with FTREE_INVALID and a message such as "'what' must be `expected`, not a map". */
void decode_mismatch(wire_decoder *decoder, wire_value value, const char *what,
                     const char *expected);

/* The memory is aligned here, because the zone's own alignment differs between versions. */
static inline void *zone_allocate(msgpack_zone *zone, size_t size) {
    char *memory = msgpack_zone_malloc_no_align(zone, size + sizeof(double) - 1);
    return memory ? memory + -(uintptr_t)memory % sizeof(double) : NULL;
}

/* Allocates in the zone. It returns NULL only if the decoder has failed, even for a count of 0. */
void *decode_allocate(wire_decoder *decoder, size_t count, size_t size);

static inline bool value_is_text(wire_value value) {
    return value->type == MSGPACK_OBJECT_STR || value->type == MSGPACK_OBJECT_BIN;
}

/* `via.str` has the same layout as `via.bin`, so this compares both types. */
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
/* It refuses NaN and infinity. */
double decode_number(wire_decoder *decoder, wire_value value, const char *what);
void decode_numbers(wire_decoder *decoder, wire_value value, const char *what, double *numbers,
                    size_t count);
/* Returns the index of the value in `words`, which ends with NULL. */
int decode_word(wire_decoder *decoder, wire_value value, const char *what,
                const char *const *words);
/* It refuses an array of more than `max_count` values. */
msgpack_object_array decode_array(wire_decoder *decoder, wire_value value, const char *what,
                                  size_t max_count);
msgpack_object_map decode_map(wire_decoder *decoder, wire_value value, const char *what);
/* Returns an aligned copy of a bin, whose size must be a multiple of `item_size`. */
void *decode_packed(wire_decoder *decoder, wire_value value, const char *what, size_t item_size,
                    size_t *count);

/* Reads `times`, which is an array of instants or a bin of int64. */
const ftree_time *decode_instants(wire_decoder *decoder, wire_value value, size_t max_count,
                                  size_t *count);

/* A set of keys, with one bit for each position in a table of at most 64 keys. */
typedef uint64_t key_set;
#define ALL_KEYS UINT64_MAX

/* Sets `fields[i]` to the value of `keys[i]`, or to NULL where that is absent or nil. `keys` ends
 * with NULL, and only those whose bit is in `allowed` count. Returns the bits of those present. */
key_set decode_fields(wire_decoder *decoder, wire_value value, const char *what,
                      const char *const *keys, key_set allowed, wire_value *fields);

/* Returns the field. If it is absent, this fails and returns a nil value. */
wire_value decode_required(wire_decoder *decoder, wire_value field, const char *key);

#endif
