/* Each frame offers a few samples. The page ends before the first stamp beyond which some frame
 * has more to offer, and the cursor is that stamp. */
#include "server/archive/page.h"

#include "core/base/error.h"
#include "core/tree/read/dependencies.h"
#include "core/tree/read/joint.h"
#include "core/tree/storage/transform.h"
#include "proto/messages/frames.h"

enum {
    DEFAULT_PAGE = 10000,
    MAX_PAGE = 50000
};

/* A position in the frame's history, or beyond that, one of its spans or its present link. */
typedef struct page_entry {
    ftree_time stamp;
    node_id id;
    uint32_t position;
} page_entry;

typedef struct page {
    const ftree_tree *tree;
    const rpc_request *request;
    page_extent extent;
    ARRAY(page_entry) entries;
    bool has_next, failed;
    ftree_time next; /* where the next page starts */
} page;

static uint32_t page_limit(const rpc_request *request) {
    return !request->limit ? DEFAULT_PAGE : request->limit < MAX_PAGE ? request->limit : MAX_PAGE;
}

page_extent page_extent_of(const rpc_request *request, size_t moving) {
    ftree_time from = request->from.given ? request->from.instant : TIME_MIN;
    ftree_time cursor = (ftree_time)(request->cursor + (uint64_t)TIME_MIN);
    return (page_extent){cursor > from ? cursor : from,
                         request->to.given ? request->to.instant : TIME_MAX,
                         (uint32_t)(page_limit(request) / (moving ? moving : 1) + 2)};
}

static bool has_samples_from(const ftree_tree *tree, node_id id, ftree_time start) {
    const tree_motion *motion = link_of(tree, id)->motion;
    return motion && motion->history.count > 0 && motion->history.newest >= start;
}

static void end_before(page *self, ftree_time stamp) {
    self->next = self->has_next && self->next < stamp ? self->next : stamp;
    self->has_next = true;
}

static void offer(page *self, ftree_time stamp, node_id id, size_t position) {
    if (stamp >= self->extent.start && stamp <= self->extent.end)
        self->failed |= !array_push(&self->entries, ((page_entry){stamp, id, (uint32_t)position}));
}

/* Offers both ends of a static link that holds from `first` to `last`. */
static void offer_link(page *self, node_id id, size_t position, ftree_time first, ftree_time last) {
    const rpc_request *request = self->request;
    first = request->from.given && request->from.instant > first ? request->from.instant : first;
    last = request->to.given && request->to.instant < last ? request->to.instant : last;
    if (first <= last && first != TIME_MIN)
        offer(self, first, id, position);
    if (first < last && last != TIME_MAX)
        offer(self, last, id, position);
}

static void offer_frame(page *self, node_id id) {
    const tree_link *link = link_of(self->tree, id);
    const tree_motion *motion = link->motion;
    const tree_history *history = &motion->history;
    uint32_t first = history_count_before(history, self->extent.start);
    for (uint32_t at = first; at < history->count; at++) {
        ftree_time stamp = history_stamp(history, at);
        if (stamp > self->extent.end)
            break;
        if (at - first + 1 == self->extent.quota) {
            end_before(self, stamp);
            break;
        }
        offer(self, stamp, id, at);
    }
    for (size_t i = 0; i < motion->spans.count; i++)
        if (motion->spans.items[i].from < motion->spans.items[i].until)
            offer_link(self, id, history->count + i, motion->spans.items[i].from,
                       motion->spans.items[i].until - 1);
    if (link->rest == FTREE_REST_STATIC && motion->static_from != TIME_MIN)
        offer_link(self, id, history->count + motion->spans.count, motion->static_from, TIME_MAX);
}

static int compare_entries(const void *left, const void *right) {
    const page_entry *a = left, *b = right;
    if (a->stamp != b->stamp)
        return a->stamp < b->stamp ? -1 : 1;
    if (a->id != b->id)
        return a->id < b->id ? -1 : 1;
    return a->position < b->position ? -1 : a->position > b->position;
}

static ftree_sample sample_of(const ftree_tree *tree, page_entry entry) {
    const tree_link *link = link_of(tree, entry.id);
    const tree_motion *motion = link->motion;
    ftree_sample sample = {name_of(tree, entry.id), NULL, link->transform, true, entry.stamp};
    node_id parent = link->parent;
    if (entry.position < motion->history.count) {
        history_sample held = history_get(&motion->history, entry.position);
        parent = held.parent;
        if (motion->joint)
            transform_set_pose(&sample.transform, joint_pose(link, held.position));
        else
            transform_set_trs(&sample.transform, held.trs);
    } else if (entry.position - motion->history.count < motion->spans.count) {
        const tree_span *span = &motion->spans.items[entry.position - motion->history.count];
        parent = span->parent;
        sample.transform = span->transform;
    }
    sample.parent = name_trim(name_of(tree, parent));
    return sample;
}

static void pack_entries(page *self, wire_buffer *out) {
    const page_entry *entries = self->entries.items;
    size_t count = self->entries.count, beyond = page_limit(self->request);
    while (beyond < count && entries[beyond].stamp == entries[0].stamp)
        beyond++;
    if (beyond < count)
        end_before(self, entries[beyond].stamp);
    open_list reply = open_record(out);
    open_list samples = open_array(list_key(&reply, "samples"));
    for (size_t i = 0; i < count && (!self->has_next || entries[i].stamp < self->next); i++) {
        ftree_sample sample = sample_of(self->tree, entries[i]);
        pack_sample(list_item(&samples), &sample);
    }
    list_close(&samples);
    if (self->has_next)
        pack_uint(list_key(&reply, "cursor"), instant_distance(TIME_MIN, self->next));
    else
        pack_nil(list_key(&reply, "cursor"));
    list_close(&reply);
}

static ftree_status list_moving(const ftree_tree *tree, const rpc_request *request,
                                node_set *moving, ftree_error *error) {
    for (size_t i = 0; i < (request->names ? request->count : tree->nodes.count); i++) {
        node_id id = (node_id)i;
        ftree_status status = request->names
                                  ? tree_require_frame(tree, request->names[i], "frame", &id, error)
                                  : FTREE_OK;
        if (status != FTREE_OK)
            return status;
        if (link_of(tree, id)->motion && !node_set_add(moving, id))
            return error_no_memory(error);
    }
    return FTREE_OK;
}

/* Frames whose samples all lie before the page take no share of it. */
static size_t count_sharing(const ftree_tree *tree, const rpc_request *request,
                            const node_set *moving) {
    ftree_time start = page_extent_of(request, 1).start;
    size_t count = 0;
    for (size_t i = 0; i < moving->ids.count; i++)
        count += has_samples_from(tree, moving->ids.items[i], start);
    return count;
}

void page_shorten(const ftree_tree *tree, rpc_request *request, size_t quota) {
    node_set moving = {0};
    size_t count = list_moving(tree, request, &moving, NULL) == FTREE_OK
                       ? count_sharing(tree, request, &moving)
                       : 0;
    size_t most = (quota - 2) * (count ? count : 1);
    request->limit = most < page_limit(request) ? most : page_limit(request);
    node_set_free(&moving);
}

ftree_status page_pack(const ftree_tree *tree, const rpc_request *request, wire_buffer *out,
                       ftree_error *error) {
    node_set moving = {0};
    ftree_status status = list_moving(tree, request, &moving, error);
    page self = {tree, request,
                 .extent = page_extent_of(request, count_sharing(tree, request, &moving))};
    for (size_t i = 0; status == FTREE_OK && i < moving.ids.count; i++)
        offer_frame(&self, moving.ids.items[i]);
    if (self.failed)
        status = error_no_memory(error);
    if (status == FTREE_OK && self.entries.count > 0)
        qsort(self.entries.items, self.entries.count, sizeof(page_entry), compare_entries);
    if (status == FTREE_OK)
        pack_entries(&self, out);
    free(self.entries.items);
    node_set_free(&moving);
    return status;
}
