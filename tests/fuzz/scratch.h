/* For the fuzzers that need a socket or files: a folder of their own, where a sync costs nothing.
 */
#ifndef TESTS_FUZZ_SCRATCH_H
#define TESTS_FUZZ_SCRATCH_H

#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

typedef struct scratch_folder {
    char path[32], address[64];
    struct sockaddr_un socket;
} scratch_folder;

static inline scratch_folder scratch_make(void) {
    scratch_folder self = {.path = "/dev/shm/frametree-fuzz-XXXXXX", .socket.sun_family = AF_UNIX};
    if (!mkdtemp(self.path))
        abort();
    snprintf(self.socket.sun_path, sizeof self.socket.sun_path, "%s/socket", self.path);
    snprintf(self.address, sizeof self.address, "unix:%s/socket", self.path);
    return self;
}

/* Aborts if anything else was left in it. */
static inline void scratch_remove(const scratch_folder *self) {
    unlink(self->socket.sun_path);
    if (rmdir(self->path) != 0)
        abort();
}

#endif
