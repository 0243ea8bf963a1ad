#include "server/methods/conflicts.h"

#include "core/base/error.h"
#include "core/base/name_table.h"
#include "server/store/change_log.h"

#include <inttypes.h>

typedef struct conflict_search {
    const change_log *log;
    uint64_t since;
    name_table absent; /* the frames that do not exist, which only the log knows about */
    const char *any_absent;
    ftree_error *error;
} conflict_search;

static ftree_status refuse(const conflict_search *search, const char *name, uint64_t revision) {
    if (revision > search->log->newest)
        return error_set(search->error, FTREE_CONFLICT, name,
                         "'%s' was made or moved by 'publish' after revision %" PRIu64, name,
                         search->log->newest);
    return error_set(search->error, FTREE_CONFLICT, name,
                     "'%s' has changed since revision %" PRIu64 "; see 'log'", name, search->since);
}

static ftree_status check_link(conflict_search *search, const char *name, const tree_link *link) {
    if (link && link_is_durable(link))
        return link->revision > search->since ? refuse(search, name, link->revision) : FTREE_OK;
    search->any_absent = name;
    return name_table_add(&search->absent, name, 0) ? FTREE_OK : error_no_memory(search->error);
}

static ftree_status search_record(const conflict_search *search, uint64_t revision,
                                  msgpack_zone *zone) {
    const log_record *record =
        revision > search->log->trimmed ? change_log_at(search->log, revision) : NULL;
    if (!record || record->omitted)
        return error_set(search->error, FTREE_CONFLICT, search->any_absent,
                         "'%s' may have been removed since revision %" PRIu64
                         "; the log no longer holds all changes since then",
                         search->any_absent, search->since);
    ftree_change change;
    ftree_status status = log_record_read(record, NULL, zone, &change, search->error);
    for (size_t i = 0; status == FTREE_OK && i < change.count; i++)
        if (name_table_find(&search->absent, change.frames[i].name) != NAME_TABLE_NONE)
            status = refuse(search, change.frames[i].name, revision);
    msgpack_zone_clear(zone);
    return status;
}

static ftree_status finish_search(conflict_search *search, ftree_status status) {
    if (status == FTREE_OK && search->any_absent && search->since < search->log->newest) {
        msgpack_zone *zone = msgpack_zone_new(MSGPACK_ZONE_CHUNK_SIZE);
        status = zone ? FTREE_OK : error_no_memory(search->error);
        for (uint64_t at = search->since + 1; status == FTREE_OK && at <= search->log->newest; at++)
            status = search_record(search, at, zone);
        msgpack_zone_free(zone);
    }
    name_table_clear(&search->absent);
    return status;
}

/* `publish` gets no revision, so a revision alone does not say whether the client has seen what
 * `publish` did since. It has, if it was first told that revision afterwards. */
static bool has_seen_everything(const session *client, uint64_t since) {
    const server *owner = client->server;
    return client->was_told && client->told_revision == since && since == owner->log->newest &&
           client->told_unlogged == owner->tree->unlogged_changes;
}

void conflicts_note_told(session *client) {
    const server *owner = client->server;
    if (client->was_told && client->told_revision == owner->log->committed)
        return;
    client->was_told = true;
    client->told_revision = owner->log->committed;
    client->told_unlogged = owner->tree->unlogged_changes;
}

ftree_status conflicts_check_edit(session *client, const edit_entry *entries, size_t count,
                                  uint64_t since, ftree_error *error) {
    const server *owner = client->server;
    if (since > owner->log->newest)
        return error_set(error, FTREE_CONFLICT, NULL,
                         "there is no revision %" PRIu64 "; the newest is %" PRIu64, since,
                         owner->log->newest);
    if (has_seen_everything(client, since))
        return FTREE_OK;
    conflict_search search = {owner->log, since, .error = error};
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < count && status == FTREE_OK; i++)
        status = check_link(&search, name_of(owner->tree, entries[i].id), entries[i].before);
    status = finish_search(&search, status);
    /* After a conflict, a client starts again by asking for the revision. */
    client->was_told &= status == FTREE_OK;
    return status;
}

ftree_status conflicts_check_undo(const server *owner, const ftree_change *change,
                                  ftree_error *error) {
    const ftree_tree *tree = owner->tree;
    for (size_t i = 0; i < change->count; i++) {
        node_id id = tree_find_frame(tree, change->frames[i].name);
        if (id != NO_NODE && link_of(tree, id)->locked)
            return edit_refuse_locked(tree, id, error);
    }
    conflict_search search = {owner->log, change->revision, .error = error};
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < change->count && status == FTREE_OK; i++) {
        const char *name = change->frames[i].name;
        node_id id = tree_find_frame(tree, name);
        const tree_link *link = id == NO_NODE ? NULL : link_of(tree, id);
        status = link && link->expires ? refuse(&search, name, change->revision)
                                       : check_link(&search, name, link);
    }
    return finish_search(&search, status);
}
