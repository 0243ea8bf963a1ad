#include "client/formats/recordings/mcap/writer.h"

#include "client/formats/recordings/mcap/records.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

enum {
    CHUNK_SIZE = 1 << 20,
    SCHEMA_ID = 1,
    COMPRESSION_LEVEL = 1
};

static const char magic[] = "\x89MCAP0\r\n";

/* ---- Records ---- */

/* Returns the offset of the record's content, for end_record. */
static size_t begin_record(byte_buffer *out, int opcode) {
    bytes_integer(out, (uint64_t)opcode, 1);
    bytes_integer(out, 0, 8);
    return out->count;
}

static void end_record(byte_buffer *out, size_t start) {
    bytes_patch(out, start - 8, out->count - start, 8);
}

/* Writes `out` at that offset of the file, and empties it. */
static void write_at(mcap_writer *self, uint64_t offset) {
    byte_buffer *out = &self->out;
    if (!self->failure && (out->failed || self->messages.failed || self->index.failed))
        self->failure = ENOMEM;
    for (size_t done = 0; !self->failure && done < out->count;) {
        ssize_t size =
            pwrite(self->fd, out->items + done, out->count - done, (off_t)(offset + done));
        if (size > 0)
            done += (size_t)size;
        else if (size == 0 || errno != EINTR)
            self->failure = size == 0 ? EIO : errno;
    }
    out->count = 0;
}

static void write_out(mcap_writer *self) {
    uint64_t offset = self->size;
    self->size += self->out.count;
    write_at(self, offset);
}

static void put_schema(mcap_writer *self) {
    byte_buffer *out = &self->out;
    size_t start = begin_record(out, MCAP_SCHEMA);
    bytes_integer(out, SCHEMA_ID, 2);
    bytes_text(out, self->layout->type);
    bytes_text(out, "ros2msg");
    bytes_text(out, self->layout->definition);
    end_record(out, start);
}

static void put_channels(mcap_writer *self) {
    byte_buffer *out = &self->out;
    for (size_t i = 0; i < self->layout->channel_count; i++) {
        size_t start = begin_record(out, MCAP_CHANNEL);
        bytes_integer(out, i + 1, 2);
        bytes_integer(out, SCHEMA_ID, 2);
        bytes_text(out, self->layout->channels[i].topic);
        bytes_text(out, "cdr");
        size_t metadata = out->count;
        bytes_integer(out, 0, 4);
        bytes_text(out, "offered_qos_profiles");
        bytes_text(out, self->layout->channels[i].qos);
        bytes_patch(out, metadata, out->count - metadata - 4, 4);
        end_record(out, start);
    }
}

void mcap_writer_start(mcap_writer *self, int fd, const mcap_layout *layout) {
    *self = (mcap_writer){.fd = fd, .layout = layout};
    bytes_append(&self->out, magic, MCAP_MAGIC_SIZE);
    size_t start = begin_record(&self->out, MCAP_HEADER);
    bytes_text(&self->out, "ros2");
    bytes_text(&self->out, "frametree");
    end_record(&self->out, start);
    put_schema(self);
    put_channels(self);
    write_out(self);
}

/* ---- Chunks ---- */

void mcap_writer_add(mcap_writer *self, size_t channel, uint64_t logged,
                     const byte_buffer *message) {
    mcap_chunk *chunk = &self->open;
    if (channel != chunk->channel || self->messages.count >= CHUNK_SIZE)
        mcap_writer_flush(self);
    if (chunk->messages == 0 || logged < chunk->first_logged)
        chunk->first_logged = logged;
    if (logged > chunk->last_logged)
        chunk->last_logged = logged;
    chunk->channel = channel;
    chunk->messages++;
    bytes_integer(&self->index, logged, 8);
    bytes_integer(&self->index, self->messages.count, 8);

    byte_buffer *out = &self->messages;
    size_t start = begin_record(out, MCAP_MESSAGE);
    bytes_integer(out, channel + 1, 2);
    bytes_integer(out, 0, 4); /* no sequence number */
    bytes_integer(out, logged, 8);
    bytes_integer(out, logged, 8); /* when it was published */
    bytes_append(out, message->items, message->count);
    out->failed |= message->failed;
    end_record(out, start);
}

/* Returns the compressed size. */
static size_t put_compressed(byte_buffer *out, const byte_buffer *plain) {
    size_t room = ZSTD_compressBound(plain->count);
    bytes_integer(out, 0, 8);
    out->failed = out->failed || !array_reserve(out, out->count + room);
    size_t size = out->failed ? 0
                              : ZSTD_compress(out->items + out->count, room, plain->items,
                                              plain->count, COMPRESSION_LEVEL);
    out->failed |= ZSTD_isError(size) != 0;
    bytes_patch(out, out->count - 8, size, 8);
    out->count += out->failed ? 0 : size;
    return size;
}

void mcap_writer_flush(mcap_writer *self) {
    mcap_chunk *chunk = &self->open;
    byte_buffer *out = &self->out;
    if (chunk->messages == 0)
        return;
    chunk->offset = self->size;
    chunk->size = self->messages.count;
    size_t start = begin_record(out, MCAP_CHUNK);
    bytes_integer(out, chunk->first_logged, 8);
    bytes_integer(out, chunk->last_logged, 8);
    bytes_integer(out, chunk->size, 8);
    bytes_integer(out, crc32_z(0, self->messages.items, self->messages.count), 4);
    bytes_text(out, "zstd");
    chunk->stored_size = put_compressed(out, &self->messages);
    end_record(out, start);
    chunk->length = out->count;

    start = begin_record(out, MCAP_MESSAGE_INDEX);
    bytes_integer(out, chunk->channel + 1, 2);
    bytes_integer(out, self->index.count, 4);
    bytes_append(out, self->index.items, self->index.count);
    end_record(out, start);
    chunk->index_length = out->count - chunk->length;

    out->failed |= !array_push(&self->chunks, *chunk);
    write_out(self);
    *chunk = (mcap_chunk){0};
    self->messages.count = self->index.count = 0;
}

void mcap_writer_withdraw(mcap_writer *self, size_t channel) {
    mcap_writer_flush(self);
    size_t kept = 0;
    for (size_t i = 0; i < self->chunks.count; i++) {
        mcap_chunk chunk = self->chunks.items[i];
        if (chunk.channel != channel) {
            self->chunks.items[kept++] = chunk;
            continue;
        }
        bytes_integer(&self->out, MCAP_PRIVATE, 1);
        bytes_integer(&self->out, chunk.length + chunk.index_length - MCAP_PREFIX_SIZE, 8);
        write_at(self, chunk.offset);
    }
    self->chunks.count = kept;
}

/* ---- The summary ---- */

/* Adds up the chunks of one channel, or of all if it is SIZE_MAX. */
static mcap_chunk total_of(const mcap_writer *self, size_t channel) {
    mcap_chunk total = {0};
    for (size_t i = 0; i < self->chunks.count; i++) {
        const mcap_chunk *chunk = &self->chunks.items[i];
        if (channel != SIZE_MAX && chunk->channel != channel)
            continue;
        if (total.messages == 0 || chunk->first_logged < total.first_logged)
            total.first_logged = chunk->first_logged;
        if (chunk->last_logged > total.last_logged)
            total.last_logged = chunk->last_logged;
        total.messages += chunk->messages;
    }
    return total;
}

static void put_statistics(mcap_writer *self) {
    byte_buffer *out = &self->out;
    mcap_chunk total = total_of(self, SIZE_MAX);
    size_t channels = self->layout->channel_count, start = begin_record(out, MCAP_STATISTICS);
    bytes_integer(out, total.messages, 8);
    bytes_integer(out, 1, 2); /* schemas */
    bytes_integer(out, channels, 4);
    bytes_integer(out, 0, 4); /* attachments */
    bytes_integer(out, 0, 4); /* metadata records */
    bytes_integer(out, self->chunks.count, 4);
    bytes_integer(out, total.first_logged, 8);
    bytes_integer(out, total.last_logged, 8);
    bytes_integer(out, channels * (2 + 8), 4);
    for (size_t i = 0; i < channels; i++) {
        bytes_integer(out, i + 1, 2);
        bytes_integer(out, total_of(self, i).messages, 8);
    }
    end_record(out, start);
}

static void put_chunk_indexes(mcap_writer *self) {
    byte_buffer *out = &self->out;
    for (size_t i = 0; i < self->chunks.count; i++) {
        const mcap_chunk *chunk = &self->chunks.items[i];
        size_t start = begin_record(out, MCAP_CHUNK_INDEX);
        bytes_integer(out, chunk->first_logged, 8);
        bytes_integer(out, chunk->last_logged, 8);
        bytes_integer(out, chunk->offset, 8);
        bytes_integer(out, chunk->length, 8);
        bytes_integer(out, 2 + 8, 4); /* a map from the one channel to its message index */
        bytes_integer(out, chunk->channel + 1, 2);
        bytes_integer(out, chunk->offset + chunk->length, 8);
        bytes_integer(out, chunk->index_length, 8);
        bytes_text(out, "zstd");
        bytes_integer(out, chunk->stored_size, 8);
        bytes_integer(out, chunk->size, 8);
        end_record(out, start);
    }
}

static void put_summary(mcap_writer *self) {
    enum {
        GROUPS = 4
    };
    static const struct {
        int opcode;
        void (*put)(mcap_writer *self);
    } groups[GROUPS] = {{MCAP_SCHEMA, put_schema},
                        {MCAP_CHANNEL, put_channels},
                        {MCAP_STATISTICS, put_statistics},
                        {MCAP_CHUNK_INDEX, put_chunk_indexes}};
    byte_buffer *out = &self->out;
    uint64_t offsets[GROUPS + 1] = {self->size};
    for (size_t i = 0; i < GROUPS; i++) {
        groups[i].put(self);
        offsets[i + 1] = self->size + out->count;
    }
    for (size_t i = 0; i < GROUPS && offsets[i + 1] > offsets[i]; i++) {
        size_t start = begin_record(out, MCAP_SUMMARY_OFFSET);
        bytes_integer(out, (uint64_t)groups[i].opcode, 1);
        bytes_integer(out, offsets[i], 8);
        bytes_integer(out, offsets[i + 1] - offsets[i], 8);
        end_record(out, start);
    }
    bytes_integer(out, MCAP_FOOTER, 1);
    bytes_integer(out, MCAP_FOOTER_SIZE, 8);
    bytes_integer(out, offsets[0], 8);
    bytes_integer(out, offsets[GROUPS], 8);
    bytes_integer(out, crc32_z(0, out->items, out->count), 4);
    bytes_append(out, magic, MCAP_MAGIC_SIZE);
}

int mcap_writer_finish(mcap_writer *self) {
    mcap_writer_flush(self);
    size_t start = begin_record(&self->out, MCAP_DATA_END);
    bytes_integer(&self->out, 0, 4); /* no checksum, since each chunk has its own */
    end_record(&self->out, start);
    write_out(self);
    put_summary(self);
    write_out(self);
    if (!self->failure && fsync(self->fd) != 0 && errno != EINVAL)
        self->failure = errno;
    free(self->out.items);
    free(self->messages.items);
    free(self->index.items);
    free(self->chunks.items);
    return self->failure;
}
