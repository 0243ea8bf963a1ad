/* Which writes can change the answer to a read. */
#ifndef SERVER_WATCH_INTEREST_H
#define SERVER_WATCH_INTEREST_H

#include "core/tree/read/dependencies.h"
#include "proto/messages/request.h"

enum {
    ANY_CHANGE = CHANGE_SAMPLES | CHANGE_ROUTE | CHANGE_LINK
};

/* An interest is valid until one of the changes that it lists is a CHANGE_ROUTE. Free it with
 * interest_free. */
typedef struct watch_interest {
    ARRAY(uint32_t) names; /* Hashes of names to watch for CHANGE_ROUTE. They need not exist. */
    node_set links;        /* Frames to watch for any change. */
    unsigned anywhere;     /* Changes to watch for on every frame. */
} watch_interest;

/* If the interest would list over `limit` names and links, or memory runs out, it watches every
 * frame for ANY_CHANGE instead. */
watch_interest interest_find(const ftree_tree *tree, const rpc_request *request, size_t limit);
void interest_free(watch_interest *self);

#endif
