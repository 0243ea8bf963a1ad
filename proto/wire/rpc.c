#include "proto/wire/rpc.h"
#include "core/base/assert.h"

#include "core/base/error.h"
#include "core/base/status.h"
#include "proto/wire/header.h"
#include "proto/wire/unpack.h"

ftree_status rpc_unpack(const char *bytes, msgpack_zone *zone, rpc_message *message) {
    msgpack_object whole;
    if (!unpack_scanned(bytes, zone, &whole))
        return FTREE_NO_MEMORY;
    ASSERT(whole.type == MSGPACK_OBJECT_ARRAY && whole.via.array.size >= 3);

    wire_value parts = whole.via.array.ptr;
    if (parts[0].type != MSGPACK_OBJECT_POSITIVE_INTEGER || parts[0].via.u64 > RPC_NOTIFICATION)
        return FTREE_PROTOCOL;
    *message = (rpc_message){.type = (rpc_type)parts[0].via.u64};
    if (message->type == RPC_NOTIFICATION) {
        message->method = &parts[1];
        message->params = &parts[2];
        return whole.via.array.size == 3 ? FTREE_OK : FTREE_PROTOCOL;
    }
    if (whole.via.array.size != 4 || parts[1].type != MSGPACK_OBJECT_POSITIVE_INTEGER)
        return FTREE_PROTOCOL;
    message->id = parts[1].via.u64;
    message->method = &parts[2];
    message->error = parts[2].type == MSGPACK_OBJECT_NIL ? NULL : &parts[2];
    message->params = message->result = &parts[3];
    return FTREE_OK;
}

bool rpc_peek_id(const char *bytes, size_t size, uint64_t *id) {
    const unsigned char *at = (const unsigned char *)bytes;
    return size > 2 && at[0] == 0x94 && at[1] == RPC_REQUEST &&
           header_read_count(at + 2, size - 2, id) > 0;
}

void rpc_pack_request(wire_buffer *out, uint64_t id, const char *method) {
    pack_array(out, 4);
    pack_uint(out, RPC_REQUEST);
    pack_uint(out, id);
    pack_text(out, method);
}

void rpc_pack_notification(wire_buffer *out, const char *method) {
    pack_array(out, 3);
    pack_uint(out, RPC_NOTIFICATION);
    pack_text(out, method);
}

static void pack_reply(wire_buffer *out, uint64_t id) {
    pack_array(out, 4);
    pack_uint(out, RPC_REPLY);
    pack_uint(out, id);
}

void rpc_pack_success(wire_buffer *out, uint64_t id) {
    pack_reply(out, id);
    pack_nil(out);
}

void rpc_pack_failure(wire_buffer *out, uint64_t id, const ftree_error *error) {
    pack_reply(out, id);
    pack_error(out, error);
    pack_nil(out);
}

static bool has_instants(ftree_status status) {
    return status == FTREE_TOO_OLD || status == FTREE_TOO_NEW || status == FTREE_GAP;
}

void pack_error(wire_buffer *out, const ftree_error *error) {
    pack_array(out, 3);
    pack_text(out,
              ftree_status_name(ftree_is_refusal(error->status) ? error->status : FTREE_LIMIT));
    pack_text(out, error->message);
    open_list details = open_record(out);
    if (error->status == FTREE_TIMEOUT)
        pack_text(list_key(&details, "cause"), ftree_status_name(error->cause));
    if (error->name[0])
        pack_text(list_key(&details, error->status == FTREE_UNKNOWN_JOINT ? "joint" : "frame"),
                  error->name);
    if (has_instants(error->status) || has_instants(error->cause)) {
        pack_int(list_key(&details, "time"), error->time);
        pack_int(list_key(&details, "oldest"), error->oldest);
        pack_int(list_key(&details, "newest"), error->newest);
    }
    list_close(&details);
}

static ftree_status decode_code(wire_decoder *decoder, wire_value value) {
    const char *code = decode_text(decoder, value, "code");
    return status_from_code(code, strlen(code));
}

void decode_error(wire_decoder *decoder, wire_value value, ftree_error *error) {
    enum {
        FRAME,
        JOINT,
        CAUSE,
        TIME,
        OLDEST,
        NEWEST,
        KEYS
    };
    static const char *const keys[KEYS + 1] = {
        [FRAME] = "frame", [JOINT] = "joint",   [CAUSE] = "cause",
        [TIME] = "time",   [OLDEST] = "oldest", [NEWEST] = "newest"};
    if (value->type != MSGPACK_OBJECT_ARRAY || value->via.array.size < 3) {
        decode_mismatch(decoder, value, "error", "[code, message, details]");
        error_format(error, FTREE_PROTOCOL, NULL, "the error is malformed");
        return;
    }
    wire_value parts = value->via.array.ptr, fields[KEYS];
    decode_fields(decoder, &parts[2], "details", keys, ALL_KEYS, fields);
    wire_value name = fields[FRAME] ? fields[FRAME] : fields[JOINT];
    error_format(error, decode_code(decoder, &parts[0]),
                 name ? decode_text(decoder, name, "frame") : NULL, "%s",
                 decode_text(decoder, &parts[1], "message"));
    if (fields[CAUSE])
        error->cause = decode_code(decoder, fields[CAUSE]);
    ftree_time *instants[] = {&error->time, &error->oldest, &error->newest};
    for (int key = TIME; key <= NEWEST; key++)
        if (fields[key])
            *instants[key - TIME] = decode_instant(decoder, fields[key], keys[key]);
}
