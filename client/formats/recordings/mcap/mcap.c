/* MCAP (https://mcap.dev/spec), in the order of the file and without its indexes, which a recorder
 * that was killed never wrote. */
#include "client/formats/recordings/mcap/mcap.h"

#include "client/formats/recordings/common/stream.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    OP_FOOTER = 0x02,
    OP_SCHEMA = 0x03,
    OP_CHANNEL = 0x04,
    OP_MESSAGE = 0x05,
    OP_CHUNK = 0x06
};

enum {
    MAGIC_SIZE = 8,
    FOOTER_SIZE = 20,
    IDS = 1 << 16 /* of schemas, and of channels */
};

typedef struct mcap {
    reader *reader;
    uint64_t size;
    stream *file, *chunk;
    uint8_t *message;
    size_t message_capacity;
    bool dry_run; /* note the messages to play, but do not play them */
    bool saw_message;
    bool foreign_schema[IDS];
    bool known_channel[IDS];
    topic *topics[IDS];
    size_t id_end; /* past the highest channel */
} mcap;

/* ---- A record's fields. After one that does not fit, all read as zero. ---- */

typedef struct record {
    stream *in;
    uint8_t op;
    uint64_t left; /* bytes */
    bool broken;
} record;

static bool take(record *from, void *into, uint64_t size) {
    from->broken = from->broken || size > from->left ||
                   !(into ? stream_read(from->in, into, size) : stream_skip(from->in, size));
    from->left -= from->broken ? 0 : size;
    return !from->broken;
}

static uint64_t take_integer(record *from, size_t size) {
    uint8_t bytes[8];
    uint64_t value = 0;
    if (take(from, bytes, size))
        while (size > 0)
            value = value << 8 | bytes[--size];
    return value;
}

/* Text that is too long to be any that is looked for comes out empty. */
static void take_text(record *from, char text[READER_TEXT_MAX]) {
    uint64_t length = take_integer(from, 4);
    bool fits = length < READER_TEXT_MAX;
    text[take(from, fits ? text : NULL, length) && fits ? length : 0] = '\0';
}

static bool open_record(record *next, stream *in) {
    *next = (record){.in = in, .left = 9};
    next->op = (uint8_t)take_integer(next, 1);
    next->left = take_integer(next, 8);
    return !next->broken && next->op != 0;
}

/* ---- The records that may stand inside a chunk or outside ---- */

static void read_schema(mcap *self, record *from) {
    char type[READER_TEXT_MAX];
    uint64_t id = take_integer(from, 2);
    take_text(from, type);
    if (!from->broken && id != 0)
        self->foreign_schema[id] = !reader_is_tf_type(type);
}

static void read_channel(mcap *self, record *from) {
    char name[READER_TEXT_MAX], encoding[READER_TEXT_MAX];
    uint64_t id = take_integer(from, 2);
    uint64_t schema = take_integer(from, 2);
    take_text(from, name);
    take_text(from, encoding);
    if (from->broken || self->known_channel[id])
        return;
    self->known_channel[id] = true;
    if (id >= self->id_end)
        self->id_end = id + 1;
    self->topics[id] = reader_topic(self->reader, name, !self->foreign_schema[schema], encoding);
}

static bool make_room(mcap *self, uint64_t size) {
    if (size <= self->message_capacity)
        return true;
    uint8_t *larger = size <= READER_MESSAGE_MAX ? realloc(self->message, size) : NULL;
    if (larger) {
        self->message = larger;
        self->message_capacity = size;
    }
    return larger != NULL;
}

static void read_message(mcap *self, record *from) {
    const topic *channel = self->topics[take_integer(from, 2)];
    if (!channel)
        return;
    self->saw_message = true;
    take(from, NULL, 4); /* sequence */
    ftree_time logged = (ftree_time)take_integer(from, 8);
    take(from, NULL, 8); /* publish time */
    uint64_t size = from->left;
    if (self->dry_run || from->broken)
        return;
    if (!make_room(self, size))
        reader_skip(self->reader, "skipped a tf message of %" PRIu64 " bytes: too large", size);
    else if (take(from, self->message, size))
        reader_deliver(self->reader, channel, logged,
                       (double)stream_file_offset(from->in) / (double)self->size, self->message,
                       size);
}

/* Reads to the record's end, since later versions may add fields. */
static bool read_record(mcap *self, record *from) {
    if (from->op == OP_SCHEMA)
        read_schema(self, from);
    else if (from->op == OP_CHANNEL)
        read_channel(self, from);
    else if (from->op == OP_MESSAGE)
        read_message(self, from);
    return take(from, NULL, from->left);
}

/* ---- Chunks ---- */

typedef struct chunk {
    uint64_t start, end; /* of its packed records in the file */
    uint64_t size;       /* of those records unpacked */
    uint32_t crc;        /* 0: none */
    stream_codec codec;
} chunk;

/* Returns what is wrong with the chunk, or NULL. */
static const char *walk_chunk(mcap *self, const chunk *whole, bool dry_run) {
    stream *in = self->chunk;
    stream_start(in, whole->start, whole->end, whole->codec, dry_run && whole->crc != 0);
    self->dry_run = dry_run;
    self->saw_message = false;
    record next;
    uint64_t walked = 0;
    while (!reader_stopped(self->reader) && open_record(&next, in) && read_record(self, &next))
        walked = stream_position(in);
    self->dry_run = false;

    if (stream_failure(in))
        return stream_failure(in);
    if (walked != whole->size || walked != stream_position(in) || stream_is_cut(in))
        return "its records do not add up to its size";
    return whole->crc != 0 && stream_crc(in) != whole->crc ? "its CRC is wrong" : NULL;
}

/* A checksum is known only at the chunk's end, and a damaged pose must not go out before that: so
 * the chunk is read twice, which unlike keeping it costs no memory. */
static void play_checked(mcap *self, const chunk *whole) {
    const char *damage = walk_chunk(self, whole, true);
    if (!damage && self->saw_message)
        walk_chunk(self, whole, false);
    else if (damage && !reader_stopped(self->reader))
        reader_skip(self->reader, "skipped the damaged chunk at byte %" PRIu64 ": %s", whole->start,
                    damage);
}

static void read_chunk(mcap *self, record *from) {
    char codec[READER_TEXT_MAX];
    chunk found = {0};
    take(from, NULL, 16); /* the first and last log times */
    found.size = take_integer(from, 8);
    found.crc = (uint32_t)take_integer(from, 4);
    take_text(from, codec);
    uint64_t packed = take_integer(from, 8);
    if (from->broken)
        return;

    if (strcmp(codec, "zstd") == 0) {
        found.codec = STREAM_ZSTD;
    } else if (strcmp(codec, "lz4") == 0) {
        found.codec = STREAM_LZ4;
    } else if (codec[0] != '\0') {
        reader_skip(self->reader,
                    "skipped a chunk compressed with \"%s\": only zstd and lz4 are read", codec);
        return;
    }
    found.start = stream_file_offset(self->file);
    uint64_t present = self->size - found.start;
    if (from->left > present && packed > present) {
        found.end = self->size;
        walk_chunk(self, &found, false); /* cut off, and its checksum with it */
    } else {
        found.end = found.start + (packed < from->left ? packed : from->left);
        play_checked(self, &found);
    }
}

/* ---- The file ---- */

/* The summary repeats the channels, which saves the rest if the chunk that declares them is lost.
 */
static void read_summary(mcap *self) {
    uint64_t tail = 9 + FOOTER_SIZE + MAGIC_SIZE;
    record next;
    if (self->size < MAGIC_SIZE + tail)
        return;
    stream_start(self->file, self->size - tail, self->size, STREAM_PLAIN, false);
    if (!open_record(&next, self->file) || next.op != OP_FOOTER || next.left != FOOTER_SIZE)
        return;
    uint64_t start = take_integer(&next, 8);
    if (start == 0 || start > self->size - tail)
        return;
    /* Its groups come in any order, and a channel is judged by its schema. */
    for (int op = OP_SCHEMA; op <= OP_CHANNEL; op++) {
        stream_start(self->file, start, self->size - tail, STREAM_PLAIN, false);
        while (open_record(&next, self->file) &&
               (next.op == op ? read_record(self, &next) : take(&next, NULL, next.left)))
            continue;
    }
}

static void read_data(mcap *self) {
    stream_start(self->file, 0, self->size, STREAM_PLAIN, false);
    stream_skip(self->file, MAGIC_SIZE);
    record next;
    uint64_t start;
    do {
        start = stream_file_offset(self->file);
        if (reader_stopped(self->reader))
            return;
        if (!open_record(&next, self->file))
            break;
        if (next.op == OP_FOOTER && next.left == FOOTER_SIZE) {
            if (stream_skip(self->file, FOOTER_SIZE + MAGIC_SIZE))
                return;
            break;
        }
        if (next.op == OP_CHUNK)
            read_chunk(self, &next);
    } while (read_record(self, &next));

    if (stream_failure(self->file))
        reader_notice(self->reader, "cannot read past byte %" PRIu64 ": %s", start,
                      stream_failure(self->file));
    else if (!reader_stopped(self->reader))
        reader_notice(self->reader,
                      "the file is truncated or damaged in the record at byte %" PRIu64
                      " of %" PRIu64 "; played as far as it goes",
                      start, self->size);
}

bool mcap_read(reader *self, int fd, const char *path) {
    (void)path;
    off_t size = lseek(fd, 0, SEEK_END);
    if (size < 0)
        return reader_fail(self, "cannot read it: %s", strerror(errno));
    mcap *file = calloc(1, sizeof *file);
    if (!file)
        return reader_fail(self, "out of memory");
    file->reader = self;
    file->size = (uint64_t)size;
    file->file = stream_create(fd);
    file->chunk = stream_create(fd);
    bool ready = file->file && file->chunk;
    if (ready) {
        read_summary(file);
        read_data(file);
    }
    for (size_t id = 0; id < file->id_end; id++)
        free(file->topics[id]);
    free(file->message);
    stream_destroy(file->chunk);
    stream_destroy(file->file);
    free(file);
    return ready || reader_fail(self, "out of memory");
}
