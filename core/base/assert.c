#include "core/base/assert.h"

#include <stdio.h>
#include <stdlib.h>

void assertion_failed(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: the assertion '%s' failed; this is a bug in frametree\n", file, line,
            condition);
    abort();
}
