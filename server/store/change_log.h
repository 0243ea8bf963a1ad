/* The log of changes. All of it is held in memory, so reading it never waits for the disk. The
 * database has a copy, which is committed with each write and is read only at the start.
 *
 * A change is pending from its write until its batch has been saved or dropped. Later writes of the
 * batch must take it into account, and readers must not see it. Use a log only on the loop
 * thread. */
#ifndef SERVER_STORE_CHANGE_LOG_H
#define SERVER_STORE_CHANGE_LOG_H

#include "core/base/array.h"
#include "proto/wire/buffer.h"

#include <frametree/types.h>

enum {
    /* A larger change is kept without its definitions, so that any change fits in a reply. */
    MAX_CHANGE_BYTES = 32 << 20
};

/* One change, as the message [2, "change", map], where the map is as in the reply of `log`. It
 * never changes, so the store's thread may read it while it is pending. */
typedef struct log_record {
    size_t size;
    bool omitted;    /* It was too large to keep its definitions. */
    bool only_locks; /* It is a `lock` or an `unlock`. */
    char bytes[];
} log_record;

/* It holds the revisions after `trimmed`, up to `newest`, with no gaps. A zeroed log is empty. */
typedef struct change_log {
    uint64_t trimmed, committed, newest;
    size_t bytes, max_bytes;
    size_t first; /* The records before this one have been freed. */
    ARRAY(log_record *) records;
} change_log;

void change_log_free(change_log *log);

/* Packs the start of a record. The caller packs the map next. */
void change_log_pack_header(wire_buffer *out);
/* Copies a record, which becomes the pending revision `newest`. Returns false if memory has run
 * out. */
bool change_log_add(change_log *log, const char *bytes, size_t size, const ftree_change *heading);
/* Adds a committed record from the database, which is checked first. Revisions must rise. */
ftree_status change_log_restore(change_log *log, uint64_t revision, const char *bytes, size_t size,
                                ftree_error *error);

/* Returns what `trimmed` will be after the next commit. The newest change is always kept. */
uint64_t change_log_next_trimmed(const change_log *log);
/* These end the pending changes. */
void change_log_commit(change_log *log);
void change_log_drop_pending(change_log *log);

static inline const log_record *change_log_at(const change_log *log, uint64_t revision) {
    ASSERT(revision > log->trimmed && revision <= log->newest);
    return log->records.items[log->first + (revision - log->trimmed - 1)];
}

/* Decodes a record into the zone. With `only`, it lists just that frame, or none. */
ftree_status log_record_read(const log_record *record, const char *only, msgpack_zone *zone,
                             ftree_change *change, ftree_error *error);
/* A quick test. If it returns false, the record does not list that frame. */
bool log_record_may_list(const log_record *record, const char *name);
/* Appends the record's map. */
void log_record_pack(wire_buffer *out, const log_record *record);

#endif
