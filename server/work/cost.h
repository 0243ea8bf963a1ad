/* Estimates how long a read would hold up the loop, in nanoseconds on a usual computer. An estimate
 * takes a small part of that time, and stops counting once the read is heavy. */
#ifndef SERVER_WORK_COST_H
#define SERVER_WORK_COST_H

#include "core/tree/storage/nodes.h"
#include "proto/messages/request.h"

enum {
    HEAVY_COST = 2000000, /* A read that costs more runs as a job. */
    /* Many clients with light reads could add up to a long iteration. Those above this cost
     * therefore share HEAVY_COST of each one. */
    TRIVIAL_COST = 100000,
    ANSWER_COST = 500, /* to pack the pose of one source */
    DECODED_BYTE_COST = 10,
    /* In a tree of up to this many nodes, no single lookup is heavy. */
    ALWAYS_LIGHT_NODES = 2048
};

/* For a request with a target, which includes `subscribe`. */
uint64_t cost_of_read(const ftree_tree *tree, const rpc_request *request);
uint64_t cost_of_lookup(const ftree_tree *tree, const char *target, const char *source,
                        ftree_when time);
uint64_t cost_of_listing(const ftree_tree *tree, uint64_t frames);
uint64_t cost_of_samples(const ftree_tree *tree);

#endif
