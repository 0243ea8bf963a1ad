/* The handler of `frames`, which lists the tree in pages. */
#include "core/tree/read/frames.h"
#include "core/base/error.h"
#include "proto/messages/frames.h"
#include "server/archive/archive.h"
#include "server/methods/heavy.h"
#include "server/work/cost.h"

enum {
    DEFAULT_PAGE = 10000,
    PAGE_BYTES = 16 << 20
};

static uint64_t page_limit(const rpc_request *request) {
    return request->limit ? request->limit : DEFAULT_PAGE;
}

typedef struct listing {
    open_list frames;
    ftree_time on_disk_from; /* for the frame that is being described; TIME_MAX for nothing */
} listing;

static void add_frame(void *context, const ftree_frame_info *info) {
    listing *self = context;
    ftree_frame_info whole = *info;
    whole.has_kept_from = self->on_disk_from != TIME_MAX;
    whole.kept_from = instant_earlier(self->on_disk_from, info->samples ? info->oldest : TIME_MAX);
    pack_frame_info(list_item(&self->frames), &whole);
}

/* The cursor is a node's index, so a frame that exists during the whole listing appears exactly
 * once. */
static ftree_status list_frames(rpc_call *call) {
    const ftree_tree *tree = call->tree;
    uint64_t limit = page_limit(&call->request);
    open_list page = open_record(call->out);
    listing list = {.frames = open_array(list_key(&page, "frames"))};
    clock_survey clocks = {0};
    uint64_t id = call->request.cursor;
    for (; id < tree->nodes.count; id++) {
        if (!is_frame(tree, (node_id)id))
            continue;
        if (list.frames.count == limit || list.frames.count == MAX_ENTRIES ||
            call->out->size - list.frames.header > PAGE_BYTES)
            break;
        const track *past = archive_track(call->client->server->archive, (node_id)id);
        list.on_disk_from =
            track_applies(past, link_of(tree, (node_id)id)) ? past->oldest : TIME_MAX;
        frames_describe(tree, (node_id)id, &clocks, add_frame, &list);
    }
    clocks_free(&clocks);
    list_close(&list.frames);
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
