/* Which writes can change the answer to a read. */
#ifndef SERVER_INTEREST_H
#define SERVER_INTEREST_H

#include "core/tree/read/dependencies.h"
#include "proto/messages/request.h"

enum {
    ANY_CHANGE = CHANGE_SAMPLES | CHANGE_ROUTE | CHANGE_LINK
};

/* It holds until one of the changes that it lists is a CHANGE_ROUTE. */
typedef struct watch_interest {
    ARRAY(uint32_t) names; /* a CHANGE_ROUTE of the frames with these hashes, which may not exist */
    node_set links;        /* any change of these */
    unsigned anywhere;     /* these changes of any frame */
} watch_interest;

/* Gives ANY_CHANGE anywhere rather than list over `most` names and links, or run out of memory. */
watch_interest interest_find(const ftree_tree *tree, const rpc_request *request, size_t most);
void interest_free(watch_interest *self);

#endif
