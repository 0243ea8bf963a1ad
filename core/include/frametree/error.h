/* How calls fail. Each returns a status, and takes a last argument `error`, which may be NULL, for
 * the message and the details. On success only `error->status` is written. */
#ifndef FRAMETREE_ERROR_H
#define FRAMETREE_ERROR_H

#include <frametree/export.h>

#include <stdbool.h>
#include <stdint.h>

FTREE_BEGIN_DECLS

/* The longest name of a frame or a joint, in bytes. */
#define FTREE_NAME_MAX 255

/* An instant: nanoseconds on the users' clock, wall or simulated. 0 is an ordinary instant. */
typedef int64_t ftree_time;

typedef enum ftree_status {
    FTREE_OK = 0,

    /* Refusals: the protocol's error codes. A refused write has changed nothing. */
    FTREE_INVALID,
    FTREE_UNKNOWN_METHOD,
    FTREE_UNKNOWN_FRAME,
    FTREE_UNKNOWN_JOINT,
    FTREE_DISCONNECTED, /* the frames are in different trees */
    FTREE_CYCLE,
    FTREE_CONFLICT,
    FTREE_NO_DATA,
    FTREE_TOO_OLD,
    FTREE_TOO_NEW,
    FTREE_STALE,
    FTREE_SHEARED,
    FTREE_NOT_RIGID,
    FTREE_SINGULAR,
    FTREE_TIMEOUT, /* a lookup's wait ran out; see `cause` */
    FTREE_LIMIT,
    FTREE_DENIED,
    FTREE_STORAGE,
    FTREE_GAP, /* the answer would bridge a hole in a history */
    FTREE_LOCKED,

    FTREE_REFUSED = 99, /* with a code that is newer than this library */

    /* Failures of the connection or of the library. */
    FTREE_UNREACHABLE, /* there is no connection; nothing was sent */
    FTREE_NO_REPLY,    /* the connection broke or fell silent; a write may or may not have landed */
    FTREE_PROTOCOL,    /* the peer's bytes are not frametree's protocol */
    FTREE_NO_MEMORY,

    FTREE_PENDING /* a pipelined call that is not answered yet; a step that is connecting */
} ftree_status;

typedef struct ftree_error {
    ftree_status status;
    ftree_status cause;              /* of FTREE_TIMEOUT; else FTREE_OK */
    ftree_time time, oldest, newest; /* of FTREE_TOO_OLD, FTREE_TOO_NEW and FTREE_GAP */
    char name[FTREE_NAME_MAX + 1];   /* the frame (for FTREE_UNKNOWN_JOINT, the joint), or "" */
    char message[1024];              /* one line of UTF-8 without control characters */
} ftree_error;

/* The protocol's code, such as "too_old"; for the other statuses, a word of the same form. */
FTREE_API const char *ftree_status_name(ftree_status status);

/* True if the request was received and refused, as opposed to lost on the way. */
static inline bool ftree_is_refusal(ftree_status status) {
    return status != FTREE_OK && status <= FTREE_REFUSED;
}

FTREE_END_DECLS

#endif
