/* One page of the method `samples`, taken from a tree. */
#ifndef SERVER_ARCHIVE_PAGE_H
#define SERVER_ARCHIVE_PAGE_H

#include "core/tree/storage/nodes.h"
#include "proto/messages/request.h"

/* What a page needs of each frame: its first `quota` samples from `start` to `end`. */
typedef struct page_extent {
    ftree_time start, end;
    uint32_t quota;
} page_extent;

/* `moving` is the number of listed frames that have samples from the page's start on. */
page_extent page_extent_of(const rpc_request *request, size_t moving);
/* Lowers the request's limit, so that a page needs at most `quota` samples of a frame. That must be
 * at least 3. */
void page_shorten(const ftree_tree *tree, rpc_request *request, size_t quota);

/* Appends the result to `out`. */
ftree_status page_pack(const ftree_tree *tree, const rpc_request *request, wire_buffer *out,
                       ftree_error *error);

#endif
