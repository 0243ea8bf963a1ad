/* Reads the small text files that hold access rules and certificates. */
#ifndef PROTO_WIRE_TEXT_FILE_H
#define PROTO_WIRE_TEXT_FILE_H

#include <frametree/error.h>

#include <stddef.h>

/* Converts UTF-16 and UTF-32 to UTF-8, and drops a byte-order mark. `text` needs room for
 * 2 * size + 1 bytes, and ends with a NUL. Returns false if the bytes hold a NUL, or a character
 * that is cut short or does not exist. */
bool text_decode(const char *bytes, size_t size, char *text);

/* Gives the decoded text of a file of at most `limit` bytes. The caller passes `*text` to
 * text_file_free. `kind` names the file in messages, such as "token file". */
ftree_status text_file_read(const char *path, const char *kind, size_t limit, char **text,
                            ftree_error *error);
/* Overwrites the text first, because it may be a secret. `text` may be NULL. */
void text_file_free(char *text);

#endif
