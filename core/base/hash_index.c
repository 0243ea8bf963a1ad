#include "core/base/hash_index.h"

#include "core/base/assert.h"

#include <stdlib.h>
#include <string.h>

bool index_reserve(hash_index *index, size_t count) {
    if (count <= index->capacity / 2)
        return true;
    if (count > UINT32_MAX / 16)
        return false;
    hash_index grown = {.capacity = 32};
    while (grown.capacity / 2 < count)
        grown.capacity *= 2;
    grown.slots = malloc(grown.capacity * sizeof(index_slot));
    if (!grown.slots)
        return false;
    memset(grown.slots, 0xff, grown.capacity * sizeof(index_slot));
    for (uint32_t i = 0; i < index->capacity; i++)
        if (index->slots[i].value != INDEX_NONE)
            index_insert(&grown, index->slots[i].hash, index->slots[i].value);
    free(index->slots);
    *index = grown;
    return true;
}

void index_insert(hash_index *index, uint32_t hash, uint32_t value) {
    ASSERT(value != INDEX_NONE);
    ASSERT(index->count < index->capacity / 2);
    uint32_t mask = index->capacity - 1, at = hash & mask;
    while (index->slots[at].value != INDEX_NONE)
        at = (at + 1) & mask;
    index->slots[at] = (index_slot){hash, value};
    index->count++;
}

void index_remove(hash_index *index, uint32_t hash, uint32_t value) {
    ASSERT(index->count > 0);
    index_slot *slots = index->slots;
    uint32_t mask = index->capacity - 1, hole = hash & mask;
    while (slots[hole].value != value || slots[hole].hash != hash)
        hole = (hole + 1) & mask;
    /* Move back each later entry whose probe sequence passes over the hole. */
    for (uint32_t at = (hole + 1) & mask; slots[at].value != INDEX_NONE; at = (at + 1) & mask) {
        if (((at - slots[at].hash) & mask) >= ((at - hole) & mask)) {
            slots[hole] = slots[at];
            hole = at;
        }
    }
    slots[hole].value = INDEX_NONE;
    index->count--;
}

bool index_put(hash_index *index, uint32_t number, uint32_t value) {
    ASSERT(index_get(index, number) == INDEX_NONE);
    if (!index_reserve(index, (size_t)index->count + 1))
        return false;
    index_insert(index, index_hash_of(number), value);
    return true;
}

void index_free(hash_index *index) {
    free(index->slots);
    *index = (hash_index){0};
}
