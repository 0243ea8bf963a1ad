#include "server/archive/excerpt.h"

#include "core/tree/storage/transform.h"

ftree_status excerpt_parent(excerpt *self, const char *name, bool removed, node_id *id,
                            ftree_error *error) {
    return removed ? tree_intern_removed(self->tree, name_trim(name), id, error)
                   : tree_intern(self->tree, name, "parent", id, error);
}

ftree_status excerpt_check_size(const excerpt *self, size_t more, ftree_error *error) {
    if (self->bytes + more <= self->max_bytes)
        return FTREE_OK;
    return error_set(error, FTREE_LIMIT, NULL,
                     "the request needs over %zu bytes of samples at once, which is the daemon's "
                     "--max-history-bytes; ask for less at a time",
                     self->max_bytes);
}

bool span_is_link(const tree_span *span, const tree_link *link) {
    return span->parent == link->parent && transform_equal(&span->transform, &link->transform);
}

void excerpt_free(excerpt *self) {
    for (size_t i = 0; i < self->frames.count; i++) {
        excerpt_frame *frame = self->frames.items[i];
        for (size_t at = 0; at < frame->recent.count; at++)
            free(frame->recent.items[at].samples.words.items);
        free(frame->recent.items);
        free(frame);
    }
    free(self->frames.items);
    free(self->wanted.instants.items);
    ftree_tree_destroy(self->tree);
    self->frames.items = NULL;
    self->frames.count = 0;
    self->wanted.instants.items = NULL;
    self->tree = NULL;
}
