/* A whole file's bytes as text. Each result is terminated, and the caller frees it. */
#ifndef CLIENT_FORMATS_MODELS_DECODE_H
#define CLIENT_FORMATS_MODELS_DECODE_H

#include "client/formats/models/model.h"

/* UTF-16 and UTF-32 become UTF-8: they are known by a byte-order mark, or by the zero bytes of a
 * first character that is ASCII. Other bytes stay as they are. The mark is dropped, and so are
 * NULs and DOS end-of-file marks after the text. A NUL within it is refused. */
char *model_decode(model *m, const void *bytes, size_t size);

/* Takes over `text`. Text in another encoding is hardly ever valid UTF-8, while a declaration often
 * outlives the encoding that it names. So `declared` counts only for text that is not UTF-8; where
 * it is "", such text is read as Latin-1, with a warning. */
char *model_to_utf8(model *m, char *text, const char *declared);

/* The line ends among `length` bytes of terminated text: LF, CRLF and CR each count once. */
size_t model_count_lines(const char *text, size_t length);

#endif
