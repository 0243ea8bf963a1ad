/* What the fuzzers of the file readers share. */
#ifndef TESTS_FUZZ_FUZZ_MODEL_H
#define TESTS_FUZZ_FUZZ_MODEL_H

#include "client/formats/models/export/export.h"
#include "client/formats/models/formats.h"

#include <stdlib.h>
#include <string.h>

static inline char *fuzz_export(model *m) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out || !export_write(m, out) || fclose(out) != 0)
        abort();
    return text;
}

/* A refusal must give a reason, and whatever was read must come back unchanged from an export.
 * Frees the model. */
static inline int fuzz_read(model *m, model_file file) {
    bool read = model_read(m, file);
    if (!read && m->problem[0] == '\0')
        abort();
    if (read) {
        model again = {0};
        char *first = fuzz_export(m);
        if (!model_read(&again, (model_file){.bytes = first, .size = strlen(first)}))
            abort();
        char *second = fuzz_export(&again);
        if (strcmp(first, second) != 0)
            abort();
        free(first);
        free(second);
        model_clear(&again);
    }
    model_clear(m);
    return 0;
}

#endif
