/* A hash table from 32-bit hashes to 32-bit values, with linear probing. It stores no keys, so the
 * caller compares its key with each value that has the same hash. A zeroed table is empty. */
#ifndef CORE_BASE_HASH_INDEX_H
#define CORE_BASE_HASH_INDEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define INDEX_NONE UINT32_MAX

typedef struct index_slot {
    uint32_t hash, value;
} index_slot;

typedef struct hash_index {
    index_slot *slots;
    uint32_t capacity; /* a power of two, at least twice the count */
    uint32_t count;
} hash_index;

typedef struct index_probe {
    uint32_t hash, position;
} index_probe;

static inline index_probe index_start(uint32_t hash) {
    return (index_probe){hash, hash};
}

/* The next value with the probe's hash, or INDEX_NONE. */
static inline uint32_t index_next(const hash_index *index, index_probe *probe) {
    if (index->count == 0)
        return INDEX_NONE;
    for (;;) {
        index_slot slot = index->slots[probe->position++ & (index->capacity - 1)];
        if (slot.value == INDEX_NONE || slot.hash == probe->hash)
            return slot.value;
    }
}

/* A one-to-one hash. With it the table is a map keyed by number. */
static inline uint32_t index_hash_of(uint32_t number) {
    number *= 0x9e3779b1U;
    return number ^ (number >> 16);
}

static inline uint32_t index_get(const hash_index *index, uint32_t number) {
    index_probe probe = index_start(index_hash_of(number));
    return index_next(index, &probe);
}

/* Makes room for `count` values in all. The table never shrinks. */
bool index_reserve(hash_index *index, size_t count);
/* The caller must have reserved room. */
void index_insert(hash_index *index, uint32_t hash, uint32_t value);
/* The table must hold this pair. */
void index_remove(hash_index *index, uint32_t hash, uint32_t value);
/* Adds a number that is not in the table yet. Returns false when memory has run out. */
bool index_put(hash_index *index, uint32_t number, uint32_t value);
/* Leaves the table empty and usable. */
void index_free(hash_index *index);

#endif
