/* A scripted stand-in for the daemon on a loopback port, for what the real one never does. */
#ifndef TESTS_CLIENT_LIB_PEER_H
#define TESTS_CLIENT_LIB_PEER_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct peer_bytes {
    const char *data;
    size_t size;
} peer_bytes;

#define BYTES(literal)                                                                             \
    { literal, sizeof(literal) - 1 }

/* On each connection it answers `hello`, waits for the next request, sends `answer`, and hangs up.
 */
typedef struct test_peer {
    peer_bytes greeting; /* empty: a proper reply to `hello` */
    peer_bytes answer;
    bool dribble; /* send a byte at a time */
    bool linger;  /* leave the hanging up to the client */

    char address[32];
    int requests; /* how many connections carried one; valid after peer_stop */
    int listener;
    pthread_t thread;
} test_peer;

/* Only opens `listener`, and accepts nothing. */
void peer_listen(test_peer *self, int backlog);

void peer_start(test_peer *self);
/* Its clients must have been closed. */
void peer_stop(test_peer *self);

#endif
