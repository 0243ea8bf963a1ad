/* The fast path for the most common lookup and its reply. They are recognised by their exact bytes,
 * and need no scan, unpacking or decoding. The fast path never fails: it declines anything else,
 * including any option that it does not know, and the general code then reads or refuses it.
 *
 * Each fast_read function returns the size of the message, or 0 if it declines. */
#ifndef PROTO_MESSAGES_LOOKUP_FAST_H
#define PROTO_MESSAGES_LOOKUP_FAST_H

#include <frametree/types.h>

typedef struct fast_lookup {
    uint64_t id;
    ftree_when time;
    char target[FTREE_NAME_MAX + 1], source[FTREE_NAME_MAX + 1];
} fast_lookup;

/* [0, id, "lookup", [target, source, options]], where the options hold at most an instant. */
size_t fast_read_lookup(const char *bytes, size_t available, fast_lookup *lookup);

typedef struct fast_reply {
    uint64_t id;
    bool has_stamp;
    ftree_time stamp;
    ftree_pose pose;
} fast_reply;

/* [1, id, nil, {stamp, translation, rotation}] */
size_t fast_read_reply(const char *bytes, size_t available, fast_reply *reply);
void fast_reply_to_result(const fast_reply *reply, ftree_result *result);

#endif
