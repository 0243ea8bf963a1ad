#include "server/methods/review.h"

#include "core/base/error.h"
#include "core/base/utf8.h"
#include "proto/messages/edits.h"
#include "server/methods/conflicts.h"
#include "server/store/change_log.h"

/* One edit, from before the tree checks it until its reply is packed. */
typedef struct review {
    edit_reviewer reviewer;
    rpc_call *call;
    bool wants_report;
    wire_buffer report; /* the keys and values of the change */
    uint32_t report_keys;
} review;

static ftree_status check_note(const char *note, ftree_error *error) {
    if (note && strlen(note) > FTREE_NOTE_MAX)
        return error_set(error, FTREE_LIMIT, NULL, "a 'note' holds at most %d bytes",
                         FTREE_NOTE_MAX);
    uint32_t character;
    for (size_t length; note && *note; note += length)
        if ((length = utf8_decode(note, &character)) == 0)
            return error_set(error, FTREE_INVALID, NULL, "the 'note' is not UTF-8");
    return FTREE_OK;
}

/* ---- Packing the change ---- */

static void pack_sides(open_list *map, ftree_tree *tree, const edit_entry *entries, size_t count,
                       size_t max_bytes) {
    for (int after = 0; after < 2; after++) {
        open_list side = open_record(list_key(map, after ? "after" : "before"));
        for (size_t i = 0; i < count && map->out->size <= max_bytes; i++) {
            tree_yield(tree);
            node_id id = entries[i].id;
            ftree_frame frame;
            pack_change_entry(
                &side, name_of(tree, id),
                edit_describe(tree, id, after ? link_of(tree, id) : entries[i].before, &frame));
        }
        list_close(&side);
    }
}

/* Leaves the definitions out if the buffer would then hold more than `max_bytes`. */
static void pack_keys(open_list *map, ftree_tree *tree, ftree_change *heading,
                      const edit_entry *entries, size_t count, size_t max_bytes) {
    size_t start = map->out->size;
    heading->omitted = 0;
    pack_change_heading(map, heading);
    pack_sides(map, tree, entries, count, max_bytes);
    if (map->out->size <= max_bytes || map->out->failed)
        return;
    buffer_rewind(map->out, start);
    map->count = 0;
    heading->omitted = count;
    pack_change_heading(map, heading);
    pack_sides(map, tree, entries, 0, max_bytes);
}

static bool add_to_log(const server *owner, ftree_change *heading, const edit_entry *entries,
                       size_t count) {
    size_t bound = owner->log->max_bytes;
    wire_buffer record = {0};
    change_log_pack_header(&record);
    open_list map = open_record(&record);
    pack_keys(&map, owner->tree, heading, entries, count,
              bound < MAX_CHANGE_BYTES ? bound : MAX_CHANGE_BYTES);
    list_close(&map);
    bool added = !record.failed && change_log_add(owner->log, record.data, record.size, heading);
    buffer_free(&record);
    return added;
}

/* ---- The edit ---- */

static ftree_status on_edit(edit_reviewer *reviewer, const edit_entry *entries, size_t count,
                            ftree_error *error) {
    review *self = container_of(reviewer, review, reviewer);
    session *client = self->call->client;
    const ftree_edit_options *options = &self->call->request.edit;
    ftree_tree *tree = self->call->tree;
    ftree_status status =
        options->has_if_revision
            ? conflicts_check_edit(client, entries, count, options->if_revision, error)
            : FTREE_OK;
    if (status != FTREE_OK)
        return status;
    ftree_change heading = {
        .revision = count > 0 && !options->dry_run ? client->server->log->newest + 1 : 0,
        .time = tree->options.wall_clock(tree->options.clock_context),
        .by = client->name,
        .note = options->note,
        .method = method_shapes[self->call->request.method].name};
    if (self->wants_report) {
        open_list keys = {.out = &self->report};
        pack_keys(&keys, tree, &heading, entries, count, MAX_CHANGE_BYTES);
        self->report_keys = keys.count;
    }
    if (self->report.failed ||
        (heading.revision && !add_to_log(client->server, &heading, entries, count)))
        return error_no_memory(error);
    for (size_t i = 0; heading.revision && i < count; i++) {
        tree_yield(tree);
        if (entries[i].redefined)
            link_of(tree, entries[i].id)->revision = heading.revision;
    }
    return FTREE_OK;
}

ftree_status review_edit(rpc_call *call, method_handler *write) {
    const rpc_request *request = &call->request;
    server *owner = call->client->server;
    ftree_status status = check_note(request->edit.note, &call->error);
    if (status != FTREE_OK)
        return status;
    bool has_result = method_shapes[request->method].options & OPTION(REPORT);
    review self = {
        {on_edit}, call, .wants_report = !has_result || request->report || request->edit.dry_run};
    open_list reply = self.wants_report ? open_record(call->out) : (open_list){0};
    if (self.wants_report && has_result)
        list_key(&reply, "result");

    call->tree->reviewer = &self.reviewer;
    status = write(call);
    call->tree->reviewer = NULL;
    if (!owner->saver) {
        change_log_commit(owner->log);
        call->tree->revision = owner->log->committed;
    }
    if (self.wants_report) {
        buffer_append(call->out, self.report.data, self.report.size);
        reply.count += self.report_keys;
        list_close(&reply);
    }
    buffer_free(&self.report);
    return status;
}
