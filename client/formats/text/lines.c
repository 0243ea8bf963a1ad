#include "client/formats/text/lines.h"

#include "core/base/encoding.h"
#include "core/base/utf8.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CHUNK_SIZE = 1 << 16
};

struct text_lines {
    text_read_fn *read;
    void *context;
    int fd;
    const char *error;
    bool ended;
    text_encoding encoding; /* its unit is 0 until the encoding is known */
    bool after_cr;
    bool whole; /* `line` holds a whole line */
    size_t number, length;
    size_t at, filled; /* of `chunk` */
    unsigned char chunk[CHUNK_SIZE];
    char line[TEXT_LINE_MAX + 4];
};

static ssize_t read_fd(void *context, void *buffer, size_t size) {
    return read(*(const int *)context, buffer, size);
}

static ssize_t read_file(void *context, void *buffer, size_t size) {
    size_t count = fread(buffer, 1, size, context);
    return count == 0 && ferror(context) ? -1 : (ssize_t)count;
}

text_lines *text_lines_open(text_read_fn *read, void *context) {
    text_lines *lines = calloc(1, sizeof *lines);
    if (lines) {
        lines->read = read;
        lines->context = context;
    }
    return lines;
}

text_lines *text_lines_open_fd(int fd) {
    text_lines *lines = text_lines_open(read_fd, NULL);
    if (lines) {
        lines->fd = fd;
        lines->context = &lines->fd;
    }
    return lines;
}

text_lines *text_lines_open_file(FILE *file) {
    return text_lines_open(read_file, file);
}

void text_lines_close(text_lines *lines) {
    free(lines);
}

const char *text_lines_error(const text_lines *lines) {
    return lines->error;
}

/* Detection needs four bytes, but a shorter first line on a live pipe must not wait for them. */
static void detect_encoding(text_lines *lines) {
    const unsigned char *b = lines->chunk;
    size_t count = lines->filled;
    bool short_line = count >= 2 && !memchr(b, 0, count) && b[count - 1] == '\n';
    if (count < 4 && !lines->ended && !short_line)
        return;
    lines->encoding = encoding_detect(b, count);
}

static void read_more(text_lines *lines) {
    lines->filled -= lines->at;
    memmove(lines->chunk, lines->chunk + lines->at, lines->filled);
    lines->at = 0;
    ssize_t count =
        lines->read(lines->context, lines->chunk + lines->filled, CHUNK_SIZE - lines->filled);
    if (count < 0) {
        lines->error = strerror(errno);
        return;
    }
    lines->ended = count == 0;
    lines->filled += (size_t)count;
    if (lines->encoding.unit == 0)
        detect_encoding(lines);
}

/* Takes one byte of 8-bit text, or one character of UTF-16 or UTF-32. Returns false if the buffer
 * holds none. */
static bool next_character(text_lines *lines, uint32_t *character) {
    size_t left = lines->filled - lines->at, size = lines->encoding.unit;
    if (size == 0 || left < size)
        return false;
    uint32_t c = encoding_unit(lines->chunk + lines->at, lines->encoding);
    if (size == 2 && (c & 0xfc00) == 0xd800) {
        if (left < (size = 4))
            return false;
        uint32_t low = encoding_unit(lines->chunk + lines->at + 2, lines->encoding);
        if ((low & 0xfc00) == 0xdc00)
            c = 0x10000 + ((c & 0x3ff) << 10 | (low & 0x3ff));
    }
    if (c == 0)
        lines->error = "it holds a zero byte, so this is not text";
    else if (c > 0x10ffff || (c >= 0xd800 && c <= 0xdfff))
        lines->error =
            "it is not valid UTF-16 or UTF-32, although the file starts in that encoding";
    lines->at += size;
    *character = c;
    return !lines->error;
}

/* Copies a run of 8-bit text at once. It stops before any byte that needs a decision. */
static void copy_plain_bytes(text_lines *lines) {
    size_t room = TEXT_LINE_MAX - lines->length, left = lines->filled - lines->at;
    const unsigned char *start = lines->chunk + lines->at, *end = start;
    const unsigned char *limit = start + (left < room ? left : room);
    while (end != limit && *end > '\r')
        end++;
    size_t count = (size_t)(end - start);
    memcpy(lines->line + lines->length, start, count);
    lines->length += count;
    lines->at += count;
}

bool text_lines_ready(text_lines *lines) {
    uint32_t c;
    while (!lines->whole && !lines->error && next_character(lines, &c)) {
        if (c == '\n' || c == '\r')
            lines->whole = c == '\r' || !lines->after_cr;
        else if (lines->encoding.unit == 1)
            lines->line[lines->length++] = (char)c;
        else
            lines->length += utf8_encode(c, lines->line + lines->length);
        lines->after_cr = c == '\r';
        if (lines->length > TEXT_LINE_MAX)
            lines->error = "it is longer than 1 MiB";
        else if (lines->encoding.unit == 1 && c != '\n' && c != '\r')
            copy_plain_bytes(lines);
    }
    return lines->whole;
}

bool text_lines_next(text_lines *lines, text_line *line) {
    while (!text_lines_ready(lines) && !lines->error && !lines->ended)
        read_more(lines);
    if (!lines->whole && !lines->error && lines->at < lines->filled)
        lines->error = "it ends in the middle of a character";
    line->number = lines->number + 1;
    if (lines->error || (!lines->whole && lines->length == 0))
        return false;

    /* Files that were joined together have a byte-order mark on later lines too. */
    lines->line[lines->length] = '\0';
    size_t mark = strncmp(lines->line, UTF8_BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
    line->text = lines->line + mark;
    line->length = lines->length - mark;
    lines->number++;
    lines->length = 0;
    lines->whole = false;
    return true;
}
