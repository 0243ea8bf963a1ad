#include "client/apps/fleet/scan.h"

#include <string.h>

static const double SYNC_SECONDS = 2;

typedef struct visit {
    const ftree_tree *tree;
    exporter *out;    /* for scan_samples */
    frame_list *list; /* for scan_frames */
    uint64_t shape;
} visit;

static void on_frame(void *context, const ftree_frame_info *info) {
    visit *self = context;
    uint64_t hash = frame_hash(&info->frame);
    self->shape += info->frame.imported && info->samples > 0 ? hash * 3 : hash;
    if (self->out && !info->frame.imported && frame_moves(&info->frame))
        exporter_observe(self->out, self->tree, info, hash);
    if (self->list) {
        listed_frame *added = frame_list_add(self->list, &info->frame);
        added->has_sample = info->samples > 0;
        added->newest = info->newest;
    }
}

static ftree_status visit_tree(void *context, const ftree_tree *tree, ftree_error *error) {
    (void)error;
    visit *self = context;
    self->tree = tree;
    ftree_tree_frames(tree, on_frame, self);
    return FTREE_OK;
}

ftree_status scan_samples(ftree_mirror *mirror, exporter *out, uint64_t *shape,
                          ftree_error *error) {
    visit self = {.out = out};
    ftree_status status = ftree_mirror_read(mirror, visit_tree, &self, error);
    *shape = self.shape;
    return status;
}

static int compare_names(const void *left, const void *right) {
    return strcmp(((const listed_frame *)left)->frame.name,
                  ((const listed_frame *)right)->frame.name);
}

/* A mount is a local frame, but it must not go out. It is known by its imported children or by its
 * owner's definitions, and stays known if the owner drops those. While a followed owner has no
 * frames, any frame with its prefix could be a mount, and is held back. */
static void find_foreign(frame_list *list, const frame_list *before, const importer *in) {
    for (size_t i = 0; i < list->frames.count; i++) {
        listed_frame *each = &list->frames.items[i];
        const char *name = each->frame.name;
        const owner *source = importer_find_by_frame(in, name);
        const listed_frame *old = frame_list_find(before, name);
        each->is_foreign |= each->frame.imported || (old && old->is_foreign) ||
                            (source && frame_list_find(&source->list, name));
        each->may_be_mount = source && source->list.frames.count == 0;
        if (each->parent == NO_FRAME)
            continue;
        listed_frame *parent = &list->frames.items[each->parent];
        parent->is_foreign |= each->frame.imported;
        parent->has_local_child |= !each->frame.imported;
    }
}

ftree_status scan_frames(ftree_mirror *mirror, const importer *in, frame_list *local,
                         uint64_t *shape, ftree_error *error) {
    frame_list list = {0};
    visit self = {.list = &list};
    ftree_status status = ftree_mirror_sync(mirror, SYNC_SECONDS, error);
    if (status != FTREE_OK ||
        (status = ftree_mirror_read(mirror, visit_tree, &self, error)) != FTREE_OK)
        return status;
    if (list.frames.count > 1)
        qsort(list.frames.items, list.frames.count, sizeof(listed_frame), compare_names);
    frame_list_index(&list);
    find_foreign(&list, local, in);
    frame_list_clear(local);
    *local = list;
    *shape = self.shape;
    return FTREE_OK;
}
