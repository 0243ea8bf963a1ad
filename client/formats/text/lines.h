/* Reads lines of text in constant memory, however the file was saved.
 *
 * LF, CRLF and CR each end a line, and so does the end of the input. A byte-order mark is dropped.
 * UTF-16 and UTF-32, of either byte order, come out as UTF-8; without a mark they are known by the
 * zero bytes of a first character that is ASCII. Other bytes come out as they are. A line is
 * delivered as soon as its end arrives, so this suits live pipes. */
#ifndef CLIENT_FORMATS_TEXT_LINES_H
#define CLIENT_FORMATS_TEXT_LINES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/types.h>

enum {
    TEXT_LINE_MAX = 1 << 20 /* bytes */
};

typedef struct text_lines text_lines;

typedef struct text_line {
    char *text; /* terminated, without its ending; the caller may change it until the next call */
    size_t length;
    size_t number; /* from 1 */
} text_line;

/* As read(2). */
typedef ssize_t text_read_fn(void *context, void *buffer, size_t size);

/* Each returns NULL when out of memory. The caller keeps, and closes, what is read from. */
text_lines *text_lines_open(text_read_fn *read, void *context);
text_lines *text_lines_open_fd(int fd);
/* fread waits for a full buffer, so read a live pipe by its descriptor instead. */
text_lines *text_lines_open_file(FILE *file);
void text_lines_close(text_lines *lines);

/* False at the end, and from the first failure on; `line->number` is then the line at fault. A
 * read that a signal interrupts is a failure. */
bool text_lines_next(text_lines *lines, text_line *line);
/* Why reading failed, as a phrase, or NULL if it has not. */
const char *text_lines_error(const text_lines *lines);
/* True if the next call has a whole line at hand and will not read. It overwrites the last line. */
bool text_lines_ready(text_lines *lines);

#endif
