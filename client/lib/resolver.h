/* Looks up a host's name on a thread of its own, because getaddrinfo can block for many seconds. */
#ifndef CLIENT_LIB_RESOLVER_H
#define CLIENT_LIB_RESOLVER_H

#include "proto/wire/address.h"

#include <netdb.h>

typedef struct resolver resolver;

/* Returns the addresses at once if the host is a number, and NULL if it is a name. */
struct addrinfo *resolve_number(const wire_address *address);

/* Returns NULL and sets errno on failure. */
resolver *resolver_start(const wire_address *address);
/* This descriptor becomes readable when the lookup has ended. */
int resolver_fd(const resolver *self);
/* Call it once the lookup has ended. Returns the code of getaddrinfo. If that is 0, the caller owns
 * `*peers`. */
int resolver_take(resolver *self, struct addrinfo **peers);
/* It does not wait: a lookup that is still running ends by itself. `self` may be NULL. */
void resolver_release(resolver *self);

#endif
