/* Reads lines of text in constant memory, however the file was saved.
 *
 * LF, CRLF and CR each end a line, and so does the end of the input. A byte-order mark is dropped.
 * UTF-16 and UTF-32, of either byte order, come out as UTF-8; without a mark they are recognised by
 * the zero bytes of a first character that is ASCII. Other bytes come out as they are. A line is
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

/* Behaves like read(2). */
typedef ssize_t text_read_fn(void *context, void *buffer, size_t size);

/* Each returns NULL when out of memory. The caller still owns the input and closes it. */
text_lines *text_lines_open(text_read_fn *read, void *context);
text_lines *text_lines_open_fd(int fd);
/* fread waits for a full buffer, so read a live pipe by its descriptor instead. */
text_lines *text_lines_open_file(FILE *file);
void text_lines_close(text_lines *lines);

/* Returns false at the end of the input and after any failure. `line->number` is then the line that
 * failed. A read that a signal interrupts is a failure. */
bool text_lines_next(text_lines *lines, text_line *line);
/* Returns a phrase that says why reading failed, or NULL if it has not failed. */
const char *text_lines_error(const text_lines *lines);
/* Returns true if a whole line is buffered, so that text_lines_next will not wait. It overwrites
 * the previous line. */
bool text_lines_ready(text_lines *lines);

#endif
