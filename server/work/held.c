#include "server/work/held.h"

#include "core/base/error.h"
#include "server/net/message.h"

enum {
    SMALL_CHUNK = 256,
    LARGE_CHUNK = 256 << 10,
    MAX_METHOD_BYTES = 300 /* No more of an unknown name is needed to refuse it. */
};

static void set_bytes(held_message *self, size_t bytes) {
    self->client->held_bytes += bytes - self->bytes;
    self->bytes = bytes;
}

static void destroy(held_message *self) {
    if (self->state)
        self->free_state(self);
    tasks_free_buffer(self->server, &self->input);
    tasks_free_zone(self->server, &self->zone, self->zone_bytes);
    free(self);
}

void held_release(session *client) {
    held_message *self = client->held;
    if (!self)
        return;
    client->held = NULL;
    job_cancel(self->job);
    list_remove(&self->task.in_queue);
    set_bytes(self, 0);
    self->client = NULL;
    atomic_store(&self->abandoned, true);
    if (!self->is_lent)
        destroy(self);
}

bool held_take_back(held_message *self) {
    self->is_lent = false;
    if (self->client)
        return true;
    destroy(self);
    return false;
}

static held_message *create(session *client) {
    held_message *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->client = client;
    self->server = client->server;
    list_init(&self->task.in_queue);
    return self;
}

/* ---- A large message ---- */

/* It may use the memory that the connections have left at this moment. */
static void begin_decoding(thread_task *task) {
    held_message *self = container_of(task, held_message, task);
    const connection_pool *pool = &self->server->connections;
    self->is_lent = true;
    self->room = pool->max_buffer_bytes - pool->buffer_bytes;
    if (self->unpacked_bytes >= self->room)
        return;
    set_bytes(self, self->bytes + self->unpacked_bytes);
    connection_account_memory(&self->client->conn);
}

static void keep_unknown_method(held_message *self, wire_decoder *decoder, msgpack_object name) {
    if (value_is_text(&name)) {
        uint32_t size = name.via.str.size < MAX_METHOD_BYTES ? name.via.str.size : MAX_METHOD_BYTES;
        char *copy = decode_allocate(decoder, size, 1);
        name.via.str.ptr = copy ? memcpy(copy, name.via.str.ptr, size) : "";
        name.via.str.size = copy ? size : 0;
    } else if (name.type >= MSGPACK_OBJECT_ARRAY) {
        memset(&name.via, 0, sizeof name.via);
    }
    self->unknown_method = name;
    self->message.method = &self->unknown_method;
}

static void decode_unpacked(held_message *self) {
    rpc_message whole = self->message;
    self->message = (rpc_message){.type = whole.type, .id = whole.id};
    self->method = whole.type == RPC_REPLY ? METHOD_UNKNOWN : method_find(whole.method);
    wire_decoder decoder = {.zone = &self->zone,
                            .max_allocated = self->room - self->unpacked_bytes,
                            .error = &self->error};
    if (self->method == METHOD_UNKNOWN)
        keep_unknown_method(self, &decoder, *whole.method);
    else
        message_decode(self->server->tree, &decoder, self->method, &whole, &self->request);
    self->status = decoder.status;
    self->zone_bytes = decoder.allocated;
    if (self->status == FTREE_NO_MEMORY)
        self->unpack_status = FTREE_NO_MEMORY;
}

/* Of the tree, this reads only the seed of its hashes, which never changes. */
static void decode(thread_task *task) {
    held_message *self = container_of(task, held_message, task);
    msgpack_zone values;
    self->unpack_status = FTREE_NO_MEMORY;
    if (self->unpacked_bytes < self->room && msgpack_zone_init(&values, LARGE_CHUNK)) {
        if (msgpack_zone_init(&self->zone, LARGE_CHUNK))
            self->unpack_status =
                rpc_unpack(self->input.data + self->offset, &values, &self->message);
        else
            self->zone.chunk_size = 0;
        if (self->unpack_status == FTREE_OK)
            decode_unpacked(self);
        msgpack_zone_destroy(&values);
    }
    buffer_free(&self->input);
}

static void end_decoding(thread_task *task) {
    held_message *self = container_of(task, held_message, task);
    if (!held_take_back(self))
        return;
    set_bytes(self, self->zone_bytes);
    list_append(&self->server->connections.runnable, &self->client->conn.in_queue);
}

bool held_decode(session *client) {
    connection *conn = &client->conn;
    ASSERT(!client->held && client->scan.size >= HEAD_BYTES);
    size_t end = conn->consumed + client->scan.size;
    wire_buffer rest = {0};
    buffer_append(&rest, conn->in.data + end, conn->in.size - end);
    held_message *self = rest.failed ? NULL : create(client);
    if (!self) {
        buffer_free(&rest);
        return false;
    }
    self->input = conn->in;
    self->offset = conn->consumed;
    self->unpacked_bytes = client->scan.values * sizeof(msgpack_object);
    memcpy(self->head, self->input.data + self->offset, HEAD_BYTES);
    conn->in = rest;
    conn->consumed = 0;
    scan_reset(&client->scan);

    client->held = self;
    set_bytes(self, self->input.capacity);
    self->task = (thread_task){.begin = begin_decoding, .run = decode, .done = end_decoding};
    tasks_add(self->server, &self->task);
    list_append(&self->server->decoding, &conn->in_queue);
    return true;
}

/* ---- A request that outlasts its turn ---- */

bool request_keep(session *client, rpc_method method, const rpc_message *message,
                  rpc_request *request, msgpack_zone *zone, size_t *bytes) {
    held_message *held = client->held;
    if (held) {
        ASSERT(held->zone.chunk_size > 0 && !held->job);
        *request = held->request;
        *zone = held->zone;
        *bytes = held->zone_bytes;
        held->zone = (msgpack_zone){0};
        held->zone_bytes = 0;
        set_bytes(held, 0);
        return true;
    }
    if (!msgpack_zone_init(zone, SMALL_CHUNK))
        return false;
    wire_decoder decoder = {.zone = zone};
    message_decode(client->server->tree, &decoder, method, message, request);
    *bytes = SMALL_CHUNK + decoder.allocated;
    if (decoder.status != FTREE_OK)
        msgpack_zone_destroy(zone);
    return decoder.status == FTREE_OK;
}

held_message *held_keep(session *client, rpc_method method, const rpc_message *message) {
    if (client->held)
        return client->held;
    held_message *self = create(client);
    if (!self ||
        !request_keep(client, method, message, &self->request, &self->zone, &self->zone_bytes)) {
        free(self);
        return NULL;
    }
    self->method = method;
    self->message = (rpc_message){.type = message->type, .id = message->id};
    set_bytes(self, self->zone_bytes);
    return client->held = self;
}
