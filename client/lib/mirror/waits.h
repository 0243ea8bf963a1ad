/* The two reasons for which a reader of a mirror waits. It holds no side meanwhile. */
#ifndef CLIENT_LIB_MIRROR_WAITS_H
#define CLIENT_LIB_MIRROR_WAITS_H

#include "client/lib/mirror/state.h"

/* ---- To try a read of shared memory again ---- */

/* It starts zeroed. The reader sets the first three members after each attempt. */
typedef struct read_retry {
    copy_outcome outcome;
    uint64_t generation; /* of the side */
    uint64_t shape;      /* that the side must reach, if it was behind */
    uint64_t attempts;
    double since;
} read_retry;

/* Returns FTREE_OK once another attempt can succeed. If too many have failed, it first makes the
 * mirror take its samples over the socket. */
ftree_status retry_wait(ftree_mirror *mirror, read_retry *retry, ftree_error *error);

/* ---- For a write, with the option `timeout` ---- */

typedef struct write_ticket {
    uint64_t events;
    const void *futex; /* NULL without shared memory */
    uint32_t commits;
} write_ticket;

/* Take a ticket before a read, so that no later write is missed. */
write_ticket ticket_take(ftree_mirror *mirror);
/* Returns after such a write or a lost connection, at the deadline, or sooner. Without `samples`, a
 * write that only adds samples may not count. */
void ticket_wait(ftree_mirror *mirror, write_ticket ticket, bool samples, double deadline);

#endif
