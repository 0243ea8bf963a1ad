/* "Did you mean": finds the name nearest to a mistyped one, in bounded time. */
#ifndef CORE_BASE_SUGGEST_H
#define CORE_BASE_SUGGEST_H

#include <stdbool.h>
#include <stddef.h>

typedef struct name_suggestion {
    const char *wanted;
    const char *best; /* NULL until a candidate is near enough */
    size_t length;
    int distance;
    long effort_left;
} name_suggestion;

/* Both `wanted` and the candidates are valid names, which the suggestion borrows. */
name_suggestion suggestion_start(const char *wanted);
/* Returns false once the search has used up its time, and the caller should stop. */
bool suggestion_consider(name_suggestion *suggestion, const char *candidate);

#endif
