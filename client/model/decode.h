/* A whole file's bytes as text. Each result is terminated, and the caller frees it. */
#ifndef CLIENT_MODEL_DECODE_H
#define CLIENT_MODEL_DECODE_H

#include "client/model/model.h"

/* UTF-16 and UTF-32 become UTF-8: they are known by a byte-order mark, or by the zero bytes of a
 * first character that is ASCII. Other bytes stay as they are. The mark is dropped, and so are
 * NULs and DOS end-of-file marks after the text. A NUL within it is refused. */
char *model_decode(model *m, const void *bytes, size_t size);

/* From an encoding that iconv knows to UTF-8, less an unfinished last character. */
char *model_convert(model *m, const char *encoding, const void *bytes, size_t *size);

/* The line ends among `length` bytes of terminated text: LF, CRLF and CR each count once. */
size_t model_count_lines(const char *text, size_t length);

#endif
