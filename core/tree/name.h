/* Names of frames and joints: 1 to 255 bytes of UTF-8 without control characters. */
#ifndef CORE_TREE_NAME_H
#define CORE_TREE_NAME_H

#include <frametree/error.h>

#include <string.h>

static inline const char *name_trim(const char *name) {
    while (*name == '/')
        name++;
    return name;
}

/* `name` is trimmed, or NULL. `role` says in the message what it names: "frame", "parent". */
ftree_status name_check(const char *name, const char *role, ftree_error *error);

/* Copies as much of `text` as fits, with each byte that is not printable UTF-8 as \xNN. */
void text_make_printable(char *out, size_t size, const char *text);

static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    hash = (hash ^ (hash >> 32)) * 0xd6e8feb86659fd93U;
    return hash ^ (hash >> 32);
}

static inline uint64_t hash_bytes(uint64_t seed, const void *bytes, size_t length) {
    const unsigned char *at = bytes;
    uint64_t hash = seed + length, word = 0;
    if (length < sizeof word) {
        for (size_t i = 0; i < length; i++)
            word = word << 8 | at[i];
        return hash_mix(hash, word << 8);
    }
    const unsigned char *last = at + length - sizeof word;
    for (; at < last; at += sizeof word) {
        memcpy(&word, at, sizeof word);
        hash = hash_mix(hash, word);
    }
    memcpy(&word, last, sizeof word);
    return hash_mix(hash, word);
}

/* Finds the name that a mistyped one was meant to be, in bounded time. */
typedef struct name_guess {
    const char *wanted;
    const char *best; /* NULL while nothing is near */
    size_t length;
    int distance;
    long effort_left;
} name_guess;

name_guess name_guess_start(const char *wanted);
/* False once it has spent its effort. */
bool name_guess_offer(name_guess *guess, const char *candidate);

#endif
