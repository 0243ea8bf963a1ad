#include "server/net/connection_tls.h"

enum {
    PIECE_BYTES = 256 << 10,         /* A large reply is encrypted over several iterations. */
    HANDSHAKE_NANOSECONDS = 1000000, /* All handshakes together get this much of an iteration. */
    HANDSHAKE_RECORD = 22            /* The first byte that a TLS client sends. */
};

bool connection_tls_start(connection *self, tls_context *context) {
    return (self->tls = calloc(1, sizeof *self->tls)) &&
           tls_stream_open(&self->tls->stream, context, NULL);
}

static bool has_time_for_handshake(connection_pool *pool) {
    uint64_t now = uv_hrtime();
    if (pool->handshake_iteration != pool->iteration || pool->handshake_end == 0) {
        pool->handshake_iteration = pool->iteration;
        pool->handshake_end = now + HANDSHAKE_NANOSECONDS;
    }
    return now < pool->handshake_end;
}

/* The client is told in plain text what is wrong. None of its input is handled. */
static void refuse_plain_text(connection *self) {
    const wire_buffer *in = &self->tls->stream.in;
    self->pool->callbacks->on_plain_text(self, in->data, in->size);
    connection_end(self);
    tls_stream_close(&self->tls->stream);
    free(self->tls);
    self->tls = NULL;
}

void connection_tls_decrypt(connection *self) {
    tls_stream *stream = &self->tls->stream;
    if (self->state != CONNECTION_OPEN)
        buffer_consume(&stream->in, stream->in.size);
    if (stream->in.size == 0)
        return;
    if (!self->tls->has_begun && stream->in.data[0] != HANDSHAKE_RECORD) {
        refuse_plain_text(self);
        return;
    }
    if (!stream->established && !has_time_for_handshake(self->pool)) {
        list_append(&self->pool->runnable, &self->in_queue);
        return;
    }
    self->tls->has_begun = true;
    const char *failure = tls_stream_decrypt(stream, &self->in);
    self->input_ended |= stream->peer_ended;
    if (failure) {
        self->pool->callbacks->on_tls_failure(self, failure);
        connection_end(self);
    }
}

void connection_tls_encrypt(connection *self) {
    connection_tls *tls = self->tls;
    size_t left = self->out.size - tls->encrypted, piece = left < PIECE_BYTES ? left : PIECE_BYTES;
    if (tls->stream.ended || !tls->stream.established)
        piece = left; /* It can never be sent. */
    else if (piece > 0)
        tls_stream_encrypt(&tls->stream, self->out.data + tls->encrypted, piece);
    tls->encrypted += piece;
    if (tls->encrypted > PIECE_BYTES && tls->encrypted == self->out.size) {
        self->pool->callbacks->free_buffer(self, &self->out);
        tls->encrypted = 0;
    } else if (tls->encrypted >= self->out.size / 2 && left <= PIECE_BYTES) {
        buffer_consume(&self->out, tls->encrypted);
        tls->encrypted = 0;
    }
    if (self->state == CONNECTION_ENDING && self->out.size == 0)
        tls_stream_end(&tls->stream);
}
