/* The handler of `frames`, which lists the tree in pages. */
#include "core/tree/read/frames.h"
#include "core/base/error.h"
#include "proto/messages/frames.h"
#include "server/methods/heavy.h"
#include "server/work/cost.h"

enum {
    DEFAULT_PAGE = 10000,
    PAGE_BYTES = 16 << 20
};

static uint64_t page_limit(const rpc_request *request) {
    return request->limit ? request->limit : DEFAULT_PAGE;
}

static void add_frame(void *context, const ftree_frame_info *info) {
    pack_frame_info(list_item(context), info);
}

/* The cursor is a node's index, so a frame that exists during the whole listing appears exactly
 * once. */
static ftree_status list_frames(rpc_call *call) {
    const ftree_tree *tree = call->tree;
    uint64_t limit = page_limit(&call->request);
    open_list page = open_record(call->out);
    open_list frames = open_array(list_key(&page, "frames"));
    clock_survey clocks = {0};
    uint64_t id = call->request.cursor;
    for (; id < tree->nodes.count; id++) {
        if (!is_frame(tree, (node_id)id))
            continue;
        if (frames.count == limit || frames.count == MAX_ENTRIES ||
            call->out->size - frames.header > PAGE_BYTES)
            break;
        frames_describe(tree, (node_id)id, &clocks, add_frame, &frames);
    }
    clocks_free(&clocks);
    list_close(&frames);
    if (id < tree->nodes.count)
        pack_uint(list_key(&page, "cursor"), id);
    else
        pack_nil(list_key(&page, "cursor"));
    list_close(&page);
    return call->out->failed ? error_no_memory(&call->error) : FTREE_OK;
}

ftree_status call_frames(rpc_call *call) {
    return heavy_run(call, list_frames, cost_of_listing(call->tree, page_limit(&call->request)));
}
