/* Verifies the chunks of a chunked_file, and passes their messages on. */
#include "client/formats/recordings/common/chunked_file.h"
#include "core/base/instant.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    STAGED_MAX = 2 << 20, /* bytes of played messages in a chunk; with more it is read twice */
    QUEUE_MAX = 64 << 20  /* bytes of messages that wait to be sorted */
};

static void deliver(chunked_file *file, queued_message *message) {
    if (file->is_sorting && message->logged < file->last_logged && !file->reported_disorder) {
        reader_notice(file->reader,
                      "some messages play out of order: the index is wrong, or sorting them would "
                      "take over %d MiB",
                      QUEUE_MAX >> 20);
        file->reported_disorder = true;
    }
    file->last_logged = message->logged;
    if (!reader_stopped(file->reader))
        topic_deliver(file->reader, message->topic, message->logged, message->progress,
                      message->bytes, message->size);
    free(message);
}

void chunked_file_release(chunked_file *file, ftree_time until) {
    for (queued_message *message; (message = message_queue_pop(&file->queue, until));)
        deliver(file, message);
}

static void play(chunked_file *file, queued_message *message) {
    if (!file->is_sorting || !message_queue_push(&file->queue, message))
        deliver(file, message);
    while (file->queue.bytes > QUEUE_MAX)
        deliver(file, message_queue_pop(&file->queue, TIME_MAX));
}

static void stage(chunked_file *file, queued_message *message) {
    if (array_push(&file->staged, message))
        return;
    file->state = CHUNK_TOO_LARGE;
    free(message);
}

void chunked_file_message(chunked_file *file, topic *from, ftree_time logged, record *data) {
    uint64_t size = data->left;
    if (file->state == CHUNK_STAGING) {
        file->staged_bytes += sizeof(queued_message) + size;
        if (size > STAGED_MAX || file->staged_bytes > STAGED_MAX)
            file->state = CHUNK_TOO_LARGE;
    }
    if (file->state == CHUNK_TOO_LARGE || data->broken)
        return;
    queued_message *message = size <= READER_MESSAGE_MAX ? malloc(sizeof *message + size) : NULL;
    if (!message) {
        reader_skip(file->reader, "skipped a message of %" PRIu64 " bytes on /%s: too large", size,
                    from->name);
        return;
    }
    *message = (queued_message){.topic = from, .logged = logged, .size = size};
    message->progress = (double)stream_file_offset(data->in) / (double)file->size;
    if (!record_read(data, message->bytes, size))
        free(message);
    else if (file->state == CHUNK_STAGING)
        stage(file, message);
    else
        play(file, message);
}

/* Reads the chunk's records, and returns what is wrong with the chunk, or NULL. */
static const char *read_records(chunked_file *file, const chunk_header *header, uint64_t start,
                                uint64_t end) {
    stream *in = file->chunk;
    bool check_crc = file->state == CHUNK_STAGING && header->crc != 0;
    stream_start(in, start, end, header->codec, check_crc);
    uint64_t complete = 0;
    while (!reader_stopped(file->reader) && file->format->read_record(file, in) == RECORD_READ)
        complete = stream_position(in);

    if (stream_failure(in))
        return stream_failure(in);
    if (complete != header->size || complete != stream_position(in) || stream_is_cut(in))
        return "its records do not add up to its size";
    return check_crc && stream_crc(in) != header->crc ? "its CRC is wrong" : NULL;
}

/* Damage shows only at the end of a chunk, and no pose of a damaged chunk may be published. */
static void verify_and_play(chunked_file *file, const chunk_header *header, uint64_t start) {
    file->state = CHUNK_STAGING;
    file->staged.count = file->staged_bytes = 0;
    const char *damage = read_records(file, header, start, start + header->stored_size);
    bool all_staged = file->state == CHUNK_STAGING;
    file->state = CHUNK_VERIFIED;

    for (size_t i = 0; i < file->staged.count; i++) {
        if (!damage && all_staged)
            play(file, file->staged.items[i]);
        else
            free(file->staged.items[i]);
    }
    if (!damage && !all_staged)
        read_records(file, header, start, start + header->stored_size);
    else if (damage && !reader_stopped(file->reader))
        reader_skip(file->reader, "skipped the damaged chunk at byte %" PRIu64 ": %s", start,
                    damage);
}

void chunked_file_chunk(chunked_file *file, const chunk_header *header) {
    uint64_t start = stream_file_offset(file->records);
    file->chunks_read++;
    if (header->stored_size <= file->size - start)
        verify_and_play(file, header, start);
    else if (!file->is_sorting) /* The file is cut inside this chunk, so it cannot be verified. */
        read_records(file, header, start, file->size);
}
