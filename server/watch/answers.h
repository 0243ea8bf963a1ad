/* The last answer that a subscription has sent for each source. The table holds no pointers, so a
 * job can bring it back as three runs of bytes. A zeroed table is empty. */
#ifndef SERVER_WATCH_ANSWERS_H
#define SERVER_WATCH_ANSWERS_H

#include "core/base/array.h"
#include "core/base/hash_index.h"
#include "proto/wire/buffer.h"

typedef struct sent_answer {
    uint64_t answer; /* A hash of it, or 0 for none. */
    size_t name;     /* An offset in `names`. */
    uint32_t name_hash;
    bool seen; /* The current evaluation has reached this source. */
} sent_answer;

typedef struct answer_table {
    ARRAY(sent_answer) sources;
    wire_buffer names; /* in the order of the sources, each with its NUL */
    hash_index by_name;
} answer_table;

static inline const char *answers_name(const answer_table *self, const sent_answer *source) {
    return self->names.data + source->name;
}

/* Adds the source if it is new, which may move the others. Returns NULL if memory has run out. */
sent_answer *answers_find(answer_table *self, const char *name, uint32_t name_hash);
void answers_drop_unseen(answer_table *self);
size_t answers_bytes(const answer_table *self);
/* Exchanges the table's memory with that of three buffers, which are empty or from an earlier
 * exchange. */
void answers_swap(answer_table *self, wire_buffer *parts);

#endif
