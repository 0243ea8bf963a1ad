#include "server/archive/revision.h"

#include "core/base/error.h"

#include <inttypes.h>

former_frame *former_frames_find(const former_frames *self, const ftree_tree *tree,
                                 const char *name) {
    if (self->all.count == 0)
        return NULL;
    index_probe probe = index_start(tree_hash(tree, name));
    for (uint32_t at; (at = index_next(&self->by_name, &probe)) != INDEX_NONE;)
        if (strcmp(self->all.items[at].name, name) == 0)
            return &self->all.items[at];
    return NULL;
}

const char *former_frames_find_joint(const former_frames *self, const ftree_tree *tree,
                                     const char *joint) {
    node_id id = tree_find_joint(tree, joint, NO_NODE);
    if (id != NO_NODE && !former_frames_find(self, tree, name_of(tree, id)))
        return name_of(tree, id);
    for (size_t i = 0; i < self->all.count; i++) {
        const ftree_frame *frame = self->all.items[i].definition;
        if (frame && frame->kind == FTREE_JOINT && strcmp(frame->joint.name, joint) == 0)
            return self->all.items[i].name;
    }
    return NULL;
}

/* The first change of a frame after the revision says how the revision left it. */
static bool note_change(former_frames *self, const ftree_tree *tree,
                        const ftree_frame_change *change) {
    former_frame *known = former_frames_find(self, tree, change->name);
    if (known) {
        known->removed_since |= !change->after;
        return true;
    }
    if (!index_reserve(&self->by_name, self->all.count + 1) ||
        !array_push(&self->all, ((former_frame){change->name, change->before, !change->after})))
        return false;
    index_insert(&self->by_name, tree_hash(tree, change->name), (uint32_t)self->all.count - 1);
    return true;
}

static ftree_status check_range(const change_log *log, uint64_t revision, ftree_error *error) {
    if (revision > log->committed)
        return error_set(error, FTREE_INVALID, NULL,
                         "'as_of' is %" PRIu64 ", but the newest revision is %" PRIu64, revision,
                         log->committed);
    if (revision < log->trimmed)
        return error_set(error, FTREE_LIMIT, NULL,
                         "'as_of' is %" PRIu64 ", but the log goes back only to revision %" PRIu64,
                         revision, log->trimmed);
    return FTREE_OK;
}

ftree_status former_frames_read(former_frames *self, ftree_tree *tree, const change_log *log,
                                uint64_t revision, ftree_error *error) {
    ftree_status status = check_range(log, revision, error);
    if (status == FTREE_OK && !msgpack_zone_init(&self->zone, MSGPACK_ZONE_CHUNK_SIZE))
        return error_no_memory(error);
    for (uint64_t at = revision + 1; status == FTREE_OK && at <= log->committed; at++) {
        const log_record *record = change_log_at(log, at);
        if (record->only_locks)
            continue;
        if (record->omitted)
            return error_set(error, FTREE_LIMIT, NULL,
                             "'as_of' is %" PRIu64 ", but revision %" PRIu64
                             " was too large for the log to keep its definitions",
                             revision, at);
        ftree_change change;
        status = log_record_read(record, NULL, &self->zone, &change, error);
        for (size_t i = 0; status == FTREE_OK && i < change.count; i++) {
            tree_yield(tree);
            if (!note_change(self, tree, &change.frames[i]))
                status = error_no_memory(error);
        }
    }
    return status;
}

void former_frames_free(former_frames *self) {
    free(self->all.items);
    index_free(&self->by_name);
    if (self->zone.chunk_size)
        msgpack_zone_destroy(&self->zone);
}
