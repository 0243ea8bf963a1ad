/* The rules of the option `timeout`, which the daemon and the mirror share. */
#ifndef PROTO_MESSAGES_WAITING_H
#define PROTO_MESSAGES_WAITING_H

#include "core/base/error.h"

#include <string.h>

static inline bool write_can_fix(ftree_status status) {
    return status == FTREE_UNKNOWN_FRAME || status == FTREE_DISCONNECTED ||
           status == FTREE_NO_DATA || status == FTREE_TOO_NEW || status == FTREE_STALE;
}

/* Makes the error of a wait that has run out. `error` may be the same as `cause`. */
static inline void explain_timeout(double seconds, const ftree_error *cause, ftree_error *error) {
    ftree_error timeout;
    error_format(&timeout, FTREE_TIMEOUT, NULL, "no answer after waiting %g s: %s", seconds,
                 cause->message);
    *error = *cause;
    error->cause = error->status;
    error->status = FTREE_TIMEOUT;
    memcpy(error->message, timeout.message, sizeof timeout.message);
}

#endif
