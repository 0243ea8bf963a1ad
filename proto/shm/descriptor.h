/* Passes a file descriptor over a Unix socket, together with ordinary bytes. */
#ifndef PROTO_SHM_DESCRIPTOR_H
#define PROTO_SHM_DESCRIPTOR_H

#include <sys/types.h>

/* Like send. It does not block. */
ssize_t descriptor_send(int socket, const void *bytes, size_t size, int descriptor);
/* Like recv. If a descriptor comes with the bytes, it is stored in `*descriptor` and the caller
 * must close it. If `*descriptor` is not -1 already, the new one is dropped. */
ssize_t descriptor_receive(int socket, void *bytes, size_t size, int flags, int *descriptor);

#endif
