/* Converts a whole file's bytes to text. Each result is terminated, and the caller frees it. */
#ifndef CLIENT_FORMATS_MODELS_COMMON_DECODE_H
#define CLIENT_FORMATS_MODELS_COMMON_DECODE_H

#include "client/formats/models/common/model.h"

/* UTF-16 and UTF-32 become UTF-8: they are recognised by a byte-order mark, or by the zero bytes of
 * a first character that is ASCII. Other bytes stay as they are. The mark is dropped, and so are
 * NULs and DOS end-of-file marks after the text. A NUL within it is refused. */
char *model_decode(model *m, const void *bytes, size_t size);

/* Takes ownership of `text`. Valid UTF-8 is returned as it is, whatever encoding the file declares,
 * because editors often convert a file and leave its declaration. Other text is converted from
 * `declared`. If that is "", it is read as Latin-1, with a warning. */
char *model_to_utf8(model *m, char *text, const char *declared);

/* Returns the first character that is not white space. */
char model_first_character(const char *text);
/* Counts the line ends among `length` bytes of terminated text: LF, CRLF and CR each count once. */
size_t model_count_lines(const char *text, size_t length);

#endif
