/* The fast way, for the usual lookup and its reply, which are told by their bytes and need no scan,
 * unpacking or decoding. It never fails: what it declines, the general code reads or refuses.
 *
 * Each function gives the size of the message that it has read, or 0. */
#ifndef PROTO_USUAL_H
#define PROTO_USUAL_H

#include <frametree/types.h>

typedef struct usual_lookup {
    uint64_t id;
    ftree_when time;
    char target[FTREE_NAME_MAX + 1], source[FTREE_NAME_MAX + 1];
} usual_lookup;

/* [0, id, "lookup", [target, source, options]], where the options hold at most an instant. */
size_t usual_read_lookup(const char *bytes, size_t available, usual_lookup *lookup);

typedef struct usual_reply {
    uint64_t id;
    bool has_stamp;
    ftree_time stamp;
    ftree_pose pose;
} usual_reply;

/* [1, id, nil, {stamp, translation, rotation}] */
size_t usual_read_reply(const char *bytes, size_t available, usual_reply *reply);
void usual_reply_to_result(const usual_reply *reply, ftree_result *result);

#endif
