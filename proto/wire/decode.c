#include "proto/wire/decode.h"
#include "core/base/assert.h"

#include "core/base/error.h"
#include "core/base/name.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* An error message quotes at most this much of a peer's text. */
enum {
    QUOTED_BYTES = 60
};

void decode_fail(wire_decoder *decoder, ftree_status status, const char *format, ...) {
    ASSERT(status != FTREE_OK);
    if (decoder->status != FTREE_OK)
        return;
    char reason[600];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    decoder->status = status;
    if (decoder->entry)
        error_format(decoder->error, status, NULL, "for '%.255s', %s", name_trim(decoder->entry),
                     reason);
    else
        error_format(decoder->error, status, NULL, "%s", reason);
}

static int quoted_length(wire_value text) {
    return text->via.str.size < QUOTED_BYTES ? (int)text->via.str.size : QUOTED_BYTES;
}

void decode_mismatch(wire_decoder *decoder, wire_value value, const char *what,
                     const char *expected) {
    static const char *const kinds[] = {[MSGPACK_OBJECT_NIL] = "nil",
                                        [MSGPACK_OBJECT_BOOLEAN] = "a boolean",
                                        [MSGPACK_OBJECT_POSITIVE_INTEGER] = "an integer",
                                        [MSGPACK_OBJECT_NEGATIVE_INTEGER] = "a negative integer",
                                        [MSGPACK_OBJECT_FLOAT32] = "a float",
                                        [MSGPACK_OBJECT_FLOAT64] = "a float",
                                        [MSGPACK_OBJECT_MAP] = "a map",
                                        [MSGPACK_OBJECT_BIN] = "a bin",
                                        [MSGPACK_OBJECT_EXT] = "an extension"};
    if (value->type == MSGPACK_OBJECT_STR)
        decode_fail(decoder, FTREE_INVALID, "'%s' must be %s, not \"%.*s\"", what, expected,
                    quoted_length(value), value->via.str.ptr);
    else if (value->type == MSGPACK_OBJECT_ARRAY)
        decode_fail(decoder, FTREE_INVALID, "'%s' must be %s, not an array of %u", what, expected,
                    value->via.array.size);
    else
        decode_fail(decoder, FTREE_INVALID, "'%s' must be %s, not %s", what, expected,
                    kinds[value->type]);
}

void *decode_allocate(wire_decoder *decoder, size_t count, size_t size) {
    bool fits =
        !decoder->max_allocated || decoder->allocated + count * size <= decoder->max_allocated;
    void *memory =
        decoder->status == FTREE_OK && fits ? zone_allocate(decoder->zone, count * size) : NULL;
    if (!memory) {
        decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
        return NULL;
    }
    decoder->allocated += count * size + sizeof(double);
    return memory;
}

const char *decode_text(wire_decoder *decoder, wire_value value, const char *what) {
    if (!value_is_text(value)) {
        decode_mismatch(decoder, value, what, "text");
        return "";
    }
    size_t length = value->via.str.size;
    char *text = length ? decode_allocate(decoder, length + 1, 1) : NULL;
    if (!text)
        return "";
    if (memchr(value->via.str.ptr, '\0', length))
        decode_fail(decoder, FTREE_INVALID, "'%s' holds a NUL, which is a control character", what);
    text[length] = '\0';
    return memcpy(text, value->via.str.ptr, length);
}

bool decode_bool(wire_decoder *decoder, wire_value value, const char *what) {
    if (value->type == MSGPACK_OBJECT_BOOLEAN)
        return value->via.boolean;
    decode_mismatch(decoder, value, what, "true or false");
    return false;
}

uint64_t decode_count(wire_decoder *decoder, wire_value value, const char *what) {
    if (value->type == MSGPACK_OBJECT_POSITIVE_INTEGER)
        return value->via.u64;
    decode_mismatch(decoder, value, what, "an integer that is not negative");
    return 0;
}

ftree_time decode_instant(wire_decoder *decoder, wire_value value, const char *what) {
    if (value->type == MSGPACK_OBJECT_NEGATIVE_INTEGER ||
        (value->type == MSGPACK_OBJECT_POSITIVE_INTEGER && value->via.u64 <= INT64_MAX))
        return value->via.i64;
    if (value->type == MSGPACK_OBJECT_POSITIVE_INTEGER)
        decode_fail(decoder, FTREE_INVALID, "'%s' is too large for nanoseconds in an int64", what);
    if (value->type == MSGPACK_OBJECT_FLOAT32 || value->type == MSGPACK_OBJECT_FLOAT64)
        decode_fail(decoder, FTREE_INVALID,
                    "'%s' must be an integer of nanoseconds, not a float; in JavaScript, whose "
                    "numbers cannot hold one, pass a BigInt such as BigInt(Date.now()) * 1000000n "
                    "and let the encoder write it as an int64 (useBigInt64 in @msgpack/msgpack)",
                    what);
    decode_mismatch(decoder, value, what, "an integer of nanoseconds");
    return 0;
}

const ftree_time *decode_instants(wire_decoder *decoder, wire_value value, size_t max_count,
                                  size_t *count) {
    if (value->type == MSGPACK_OBJECT_BIN) {
        size_t entries = value->via.bin.size / sizeof(ftree_time);
        if (entries > max_count)
            decode_fail(decoder, FTREE_LIMIT,
                        "'times' has %zu entries; a message holds at most %zu", entries, max_count);
        return decode_packed(decoder, value, "times", sizeof(ftree_time), count);
    }
    msgpack_object_array array = decode_array(decoder, value, "times", max_count);
    ftree_time *times = decode_allocate(decoder, array.size, sizeof *times);
    for (size_t i = 0; i < array.size && times && decoder->status == FTREE_OK; i++)
        times[i] = decode_instant(decoder, &array.ptr[i], "times[]");
    *count = array.size;
    return times;
}

double decode_number(wire_decoder *decoder, wire_value value, const char *what) {
    switch (value->type) {
    case MSGPACK_OBJECT_POSITIVE_INTEGER:
        return (double)value->via.u64;
    case MSGPACK_OBJECT_NEGATIVE_INTEGER:
        return (double)value->via.i64;
    case MSGPACK_OBJECT_FLOAT32:
    case MSGPACK_OBJECT_FLOAT64:
        if (isfinite(value->via.f64))
            return value->via.f64;
        decode_fail(decoder, FTREE_INVALID, "'%s' holds a NaN or an infinity", what);
        return 0;
    default:
        decode_mismatch(decoder, value, what, "a number");
        return 0;
    }
}

void decode_numbers(wire_decoder *decoder, wire_value value, const char *what, double *numbers,
                    size_t count) {
    ASSERT(count == 3 || count == 4);
    bool fits = value->type == MSGPACK_OBJECT_ARRAY && value->via.array.size == count;
    if (!fits)
        decode_mismatch(decoder, value, what,
                        count == 3 ? "an array of 3 numbers" : "an array of 4 numbers");
    for (size_t i = 0; i < count; i++) {
        wire_value item = fits ? &value->via.array.ptr[i] : NULL;
        if (item && item->type == MSGPACK_OBJECT_ARRAY)
            decode_fail(decoder, FTREE_INVALID, "'%s' must be %zu numbers, not %zu arrays", what,
                        count, count);
        numbers[i] = item ? decode_number(decoder, item, what) : 0;
    }
}

static void list_words(char *out, size_t size, const char *const *words, key_set allowed) {
    size_t used = (size_t)snprintf(out, size, "%s", allowed ? "one of" : "none");
    for (int i = 0, listed = 0; words[i] && used < size; i++)
        if (allowed >> i & 1)
            used +=
                (size_t)snprintf(out + used, size - used, "%s '%s'", listed++ ? "," : "", words[i]);
}

int decode_word(wire_decoder *decoder, wire_value value, const char *what,
                const char *const *words) {
    for (int i = 0; words[i]; i++)
        if (value_equals(value, words[i]))
            return i;
    char expected[200];
    list_words(expected, sizeof expected, words, ALL_KEYS);
    decode_mismatch(decoder, value, what, expected);
    return 0;
}

msgpack_object_array decode_array(wire_decoder *decoder, wire_value value, const char *what,
                                  size_t max_count) {
    if (value->type != MSGPACK_OBJECT_ARRAY)
        decode_mismatch(decoder, value, what, "an array");
    else if (value->via.array.size > max_count)
        decode_fail(decoder, FTREE_LIMIT, "'%s' has %u entries; a message holds at most %zu", what,
                    value->via.array.size, max_count);
    else
        return value->via.array;
    return (msgpack_object_array){0};
}

msgpack_object_map decode_map(wire_decoder *decoder, wire_value value, const char *what) {
    if (value->type == MSGPACK_OBJECT_MAP)
        return value->via.map;
    decode_mismatch(decoder, value, what, "a map");
    return (msgpack_object_map){0};
}

void *decode_packed(wire_decoder *decoder, wire_value value, const char *what, size_t item_size,
                    size_t *count) {
    ASSERT(item_size > 0);
    *count = 0;
    if (value->type != MSGPACK_OBJECT_BIN) {
        decode_mismatch(decoder, value, what, "a bin");
        return NULL;
    }
    size_t size = value->via.bin.size;
    if (size % item_size != 0)
        decode_fail(decoder, FTREE_INVALID, "'%s' has %zu bytes, which is not a multiple of %zu",
                    what, size, item_size);
    void *copy = decode_allocate(decoder, size, 1);
    if (!copy || size == 0)
        return copy;
    *count = size / item_size;
    return memcpy(copy, value->via.bin.ptr, size);
}

static void refuse_key(wire_decoder *decoder, wire_value key, const char *what,
                       const char *const *keys, key_set allowed) {
    char known[500];
    list_words(known, sizeof known, keys, allowed);
    if (value_is_text(key))
        decode_fail(decoder, FTREE_INVALID, "'%.*s' is not a key of '%s', which takes %s",
                    quoted_length(key), key->via.str.ptr, what, known);
    else
        decode_fail(decoder, FTREE_INVALID, "the keys of '%s' must be text", what);
}

key_set decode_fields(wire_decoder *decoder, wire_value value, const char *what,
                      const char *const *keys, key_set allowed, wire_value *fields) {
    for (int i = 0; keys[i]; i++) {
        ASSERT(i < 64);
        fields[i] = NULL;
    }
    msgpack_object_map map = decode_map(decoder, value, what);
    key_set seen = 0, present = 0;
    for (uint32_t at = 0; at < map.size && decoder->status == FTREE_OK; at++) {
        const msgpack_object_kv *pair = &map.ptr[at];
        int i = 0;
        while (keys[i] && !(allowed >> i & 1 && value_equals(&pair->key, keys[i])))
            i++;
        if (!keys[i]) {
            if (!decoder->lenient)
                refuse_key(decoder, &pair->key, what, keys, allowed);
            continue;
        }
        if (seen >> i & 1)
            decode_fail(decoder, FTREE_INVALID, "'%s' is given twice", keys[i]);
        seen |= (key_set)1 << i;
        if (pair->val.type != MSGPACK_OBJECT_NIL) {
            fields[i] = &pair->val;
            present |= (key_set)1 << i;
        }
    }
    return present;
}

wire_value decode_required(wire_decoder *decoder, wire_value field, const char *key) {
    static const msgpack_object nil = {.type = MSGPACK_OBJECT_NIL};
    if (!field)
        decode_fail(decoder, FTREE_INVALID, "'%s' is missing", key);
    return field ? field : &nil;
}
