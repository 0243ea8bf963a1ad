/* The public calls that change definitions, and the log of those changes. */
#include "proto/messages/edits.h"
#include "client/lib/client.h"

/* Upper bounds on the sizes of the parts of a message. */
enum {
    MAX_HEADER_BYTES = 5,
    MAX_FRAME_BYTES = 384,  /* without its names */
    MAX_OPTION_BYTES = 4096 /* with the envelope, but without `replace_also` */
};

/* ---- Replies ---- */

/* `remove` has a count to fill in, and `set` a callback for the names that `replace` removed. */
static void finish_result(const client_call *call, wire_decoder *decoder, wire_value result) {
    if (call->out) {
        *(size_t *)call->out = decode_count(decoder, result, "removed");
        return;
    }
    msgpack_object_array names = decode_array(decoder, result, "removed", SIZE_MAX);
    for (uint32_t i = 0; i < names.size; i++) {
        const char *name = decode_text(decoder, &names.ptr[i], "removed[]");
        if (decoder->status == FTREE_OK)
            call->on_name(call->context, name);
    }
}

static void deliver_change(const client_call *call, wire_decoder *decoder, wire_value value) {
    ftree_change change;
    decode_change(decoder, value, NULL, &change);
    if (decoder->status == FTREE_OK)
        call->on_change(call->change_context, &change);
}

static void finish_report(const client_call *call, wire_decoder *decoder, wire_value report) {
    wire_value result;
    decode_fields(decoder, report, "result", (const char *[]){"result", NULL}, ALL_KEYS, &result);
    if (call->out || call->on_name)
        finish_result(call, decoder, decode_required(decoder, result, "result"));
    if (call->on_change)
        deliver_change(call, decoder, report);
}

/* ---- Edits ---- */

static ftree_status start_edit(ftree_client *client, rpc_request *request,
                               const ftree_edit_options *options, client_call call) {
    if (options)
        request->edit = *options;
    call.on_change = request->edit.on_change;
    call.change_context = request->edit.context;
    request->report = call.on_change;
    if (request->report || request->edit.dry_run)
        call.finish = finish_report;
    else if (call.out || call.on_name)
        call.finish = finish_result;
    return client_call_start(client, request, call);
}

static size_t text_length(const char *text) {
    return text ? strlen(text) : 0;
}

/* Returns how many of the first frames are sure to fit in a message that has `bytes` already. */
static size_t count_fitting(const ftree_frame *frames, size_t count, size_t bytes) {
    for (size_t i = 0; i < count; i++) {
        const ftree_frame *frame = &frames[i];
        bytes += MAX_FRAME_BYTES + text_length(frame->name) + text_length(frame->parent);
        if (frame->kind == FTREE_JOINT)
            bytes += text_length(frame->joint.name) + text_length(frame->joint.mimic);
        if (i == MAX_ENTRIES || bytes > MAX_MESSAGE_BYTES)
            return i;
    }
    return count;
}

/* Sends frames ahead until the rest fit in the `set` itself, and takes them out of the request. */
static ftree_status stage_excess(ftree_client *client, rpc_request *set, ftree_error *error) {
    size_t option_bytes = MAX_OPTION_BYTES;
    for (const char *const *also = set->replace_also; also && *also; also++)
        option_bytes += MAX_HEADER_BYTES + strlen(*also);
    while (count_fitting(set->frames, set->count, option_bytes) < set->count) {
        size_t count = count_fitting(set->frames, set->count, MAX_OPTION_BYTES);
        rpc_request part = {METHOD_STAGE, .frames = set->frames, .count = count ? count : 1,
                            .staged = set->staged};
        ftree_status status = client_call_start(client, &part, (client_call){.error = error});
        if (status != FTREE_OK && status != FTREE_PENDING)
            return status;
        set->frames += part.count;
        set->count -= part.count;
        set->staged += part.count;
    }
    return FTREE_OK;
}

ftree_status ftree_client_set(ftree_client *client, const ftree_frame *frames, size_t count,
                              const ftree_set_options *options, ftree_error *error) {
    ftree_set_options chosen = options ? *options : (ftree_set_options){0};
    rpc_request request = {METHOD_SET,
                           .frames = frames,
                           .count = count,
                           .replace = chosen.replace,
                           .replace_also = chosen.replace_also,
                           .keep_samples = chosen.keep_samples};
    client_call call = {.on_name = chosen.replace ? chosen.on_removed : NULL,
                        .context = chosen.context,
                        .error = error};
    ftree_status status = stage_excess(client, &request, error);
    return status != FTREE_OK ? status : start_edit(client, &request, chosen.edit, call);
}

ftree_status ftree_client_update(ftree_client *client, const ftree_update *updates, size_t count,
                                 const ftree_edit_options *options, ftree_error *error) {
    rpc_request request = {METHOD_UPDATE, .updates = updates, .count = count};
    return start_edit(client, &request, options, (client_call){.error = error});
}

ftree_status ftree_client_reparent(ftree_client *client, const char *frame, const char *parent,
                                   const ftree_write_options *options, ftree_error *error) {
    rpc_request request = {METHOD_REPARENT, .frame = frame, .parent = parent};
    if (options)
        request.write = *options;
    if (request.write.lookup)
        request.lookup = *request.write.lookup;
    return start_edit(client, &request, request.write.edit, (client_call){.error = error});
}

ftree_status ftree_client_attach(ftree_client *client, const char *frame, const char *parent,
                                 const ftree_transform *parent_from_frame,
                                 const ftree_attach_options *options, ftree_error *error) {
    ftree_attach_options chosen = options ? *options : (ftree_attach_options){0};
    rpc_request request = {METHOD_ATTACH, .frame = frame, .parent = parent,
                           .transform = parent_from_frame, .root = chosen.root};
    if (chosen.lookup)
        request.lookup = *chosen.lookup;
    return start_edit(client, &request, chosen.edit, (client_call){.error = error});
}

ftree_status ftree_client_remove_many(ftree_client *client, const char *const *frames, size_t count,
                                      bool recursive, const ftree_edit_options *options,
                                      size_t *removed, ftree_error *error) {
    rpc_request request = {METHOD_REMOVE, .names = frames, .count = count, .recursive = recursive};
    return start_edit(client, &request, options, (client_call){.out = removed, .error = error});
}

ftree_status ftree_client_remove(ftree_client *client, const char *frame, bool recursive,
                                 size_t *removed, ftree_error *error) {
    return ftree_client_remove_many(client, &frame, 1, recursive, NULL, removed, error);
}

ftree_status ftree_client_lock(ftree_client *client, const char *const *frames, size_t count,
                               const ftree_edit_options *options, ftree_error *error) {
    rpc_request request = {METHOD_LOCK, .names = frames, .count = count};
    return start_edit(client, &request, options, (client_call){.error = error});
}

ftree_status ftree_client_unlock(ftree_client *client, const char *const *frames, size_t count,
                                 const ftree_edit_options *options, ftree_error *error) {
    rpc_request request = {METHOD_UNLOCK, .names = frames, .count = count};
    return start_edit(client, &request, options, (client_call){.error = error});
}

ftree_status ftree_client_undo(ftree_client *client, uint64_t revision,
                               const ftree_edit_options *options, ftree_error *error) {
    rpc_request request = {METHOD_UNDO, .revision = revision};
    return start_edit(client, &request, options, (client_call){.error = error});
}

/* ---- The log ---- */

/* Turns the request in `out` into the one for the next page. */
static void finish_page(const client_call *call, wire_decoder *decoder, wire_value result) {
    rpc_request *request = call->out;
    wire_value fields[2];
    decode_fields(decoder, result, "result", (const char *[]){"changes", "cursor", NULL}, ALL_KEYS,
                  fields);
    msgpack_object_array changes = decode_array(
        decoder, decode_required(decoder, fields[0], "changes"), "changes", request->limit);
    for (uint32_t i = 0; i < changes.size; i++)
        deliver_change(call, decoder, &changes.ptr[i]);
    request->limit -= changes.size;
    request->cursor = fields[1] ? decode_count(decoder, fields[1], "cursor") : 0;
}

ftree_status ftree_client_log(ftree_client *client, const char *frame, size_t limit,
                              ftree_change_fn *on_change, void *context, ftree_error *error) {
    rpc_request request = {METHOD_LOG, .frame = frame, .limit = limit ? limit : SIZE_MAX};
    client_call call = {finish_page, &request, .error = error, .on_change = on_change,
                        .change_context = context};
    ftree_status status = client_call_now(client, &request, call);
    while (status == FTREE_OK && request.cursor && request.limit)
        status = client_call_here(client, &request, call);
    return status;
}
