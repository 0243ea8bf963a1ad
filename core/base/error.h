/* Fills in an ftree_error. The pointer may be NULL, and each function returns the status. */
#ifndef CORE_BASE_ERROR_H
#define CORE_BASE_ERROR_H

#include <frametree/error.h>

#include <stddef.h>

/* Advice that ends a message, and names options as the protocol does. The command line replaces it
 * with advice about its own options. */
#define ERROR_ADVICE_TOO_NEW "; wait for it with 'timeout', or use the newest sample with 'hold'"
#define ERROR_ADVICE_CHILDREN "; 'recursive' removes them too"

/* `name` may be NULL. Bytes of the message that are not printable UTF-8 are shown as \xNN. */
__attribute__((format(printf, 4, 5), cold)) void
error_format(ftree_error *error, ftree_status status, const char *name, const char *format, ...);

/* This is a macro so that the static analyser sees which status is returned. */
#define error_set(error, status, ...) (error_format(error, status, __VA_ARGS__), status)

static inline ftree_status error_none(ftree_error *error) {
    if (error)
        error->status = FTREE_OK;
    return FTREE_OK;
}

static inline ftree_status error_no_memory(ftree_error *error) {
    return error_set(error, FTREE_NO_MEMORY, NULL, "out of memory");
}

static inline ftree_status error_imprecise(ftree_error *error) {
    return error_set(error, FTREE_LIMIT, NULL,
                     "the results are too large for f32 to hold them to 1 mm, which 'strict' "
                     "refuses; ask for f64 results");
}

static inline ftree_status error_copy(ftree_error *error, const ftree_error *from) {
    if (error)
        *error = *from;
    return from->status;
}

/* Reports FTREE_TOO_OLD or FTREE_TOO_NEW, depending on which side of the history `time` is. */
ftree_status error_outside(ftree_error *error, const char *frame, ftree_time time,
                           ftree_time oldest, ftree_time newest);

#endif
