/* The names of owners, and the names that their frames and joints get when they are imported. */
#ifndef CLIENT_APPS_FLEET_BASE_NAMES_H
#define CLIENT_APPS_FLEET_BASE_NAMES_H

#include <frametree/error.h>

#include <stddef.h>

enum {
    OWNER_NAME_MAX = 64
};

typedef struct owner_name {
    char text[OWNER_NAME_MAX + 1];
} owner_name;

typedef struct imported_name {
    char text[FTREE_NAME_MAX + 1];
} imported_name;

/* Reads the owner's name at the start of `text`. It is 1 to 64 letters, digits, _ and -, because it
 * is part of NATS subjects and stream names. Returns false unless the character `end` follows. */
bool owner_name_parse(const char *text, char end, owner_name *name);

/* Returns OWNER/name. If that is too long, its end is replaced by ~ and a hash of the name. */
imported_name name_import(const char *owner, const char *name);

/* 64-bit FNV-1a. Unlike core/base/hash.h, it is the same in every version and on every machine. */
uint64_t stable_hash(const void *bytes, size_t size);

#endif
