/* Growable arrays. A zeroed array is empty. Release one with free(array.items). */
#ifndef CORE_BASE_ARRAY_H
#define CORE_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count, capacity;                                                                    \
    }

/* `items` is the address of the array's pointer. */
bool array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size);

/* These two return false when memory has run out, and then leave the array unchanged. */
#define array_reserve(array, wanted)                                                               \
    ((wanted) <= (array)->capacity || /* NOLINTNEXTLINE(bugprone-sizeof-expression) */             \
     array_grow(&(array)->items, &(array)->capacity, wanted, sizeof *(array)->items))

#define array_push(array, item)                                                                    \
    (array_reserve(array, (array)->count + 1) && ((array)->items[(array)->count++] = (item), true))

#endif
