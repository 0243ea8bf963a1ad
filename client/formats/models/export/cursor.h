/* Steps through JSON text and hands Jansson one value at a time. Parsed whole, an export of a
 * million frames would take gigabytes, and its frames would have no line numbers. */
#ifndef CLIENT_FORMATS_MODELS_EXPORT_CURSOR_H
#define CLIENT_FORMATS_MODELS_EXPORT_CURSOR_H

#include "client/formats/models/common/model.h"

#include <jansson.h>

typedef struct cursor {
    model *model; /* for problems */
    const char *at, *end;
    size_t line;
} cursor;

/* The cursor skips white space after every step. */
cursor cursor_start(model *m, const char *text);
/* Steps over `mark` if that is next. */
bool cursor_take(cursor *c, char mark);
bool cursor_expect(cursor *c, char mark);
/* Each returns a new reference, or NULL. Every number is a real, which keeps the sign of zero. */
json_t *cursor_value(cursor *c);
/* Reads a string and the colon after it. */
json_t *cursor_key(cursor *c);

#endif
