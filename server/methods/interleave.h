/* Answers other clients' lookups in the middle of a large write; see core/tree/storage/yield.h.
 *
 * The loop cannot run then, so this polls the idle sockets itself. It only peeks at a request, and
 * takes it from the socket once it has the answer. Everything else stays there for the loop. It
 * never closes a connection or calls one of its callbacks, so the write cannot be disturbed. */
#ifndef SERVER_METHODS_INTERLEAVE_H
#define SERVER_METHODS_INTERLEAVE_H

/* The tree's yield callback. `context` is the server. */
void interleave_lookups(void *context);

#endif
