#include "client/formats/models/common/file.h"

#include "core/base/array.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

static void *read_stream(model *m, FILE *in, size_t *size) {
    ARRAY(char) bytes = {0};
    while (bytes.count == bytes.capacity && array_reserve(&bytes, bytes.count + BUFSIZ))
        bytes.count += fread(bytes.items + bytes.count, 1, bytes.capacity - bytes.count, in);
    *size = bytes.count;
    if (feof(in))
        return bytes.items;
    model_fail(m, NULL, "%s", ferror(in) ? strerror(errno) : "out of memory");
    free(bytes.items);
    return NULL;
}

void *model_read_bytes(model *m, const char *path, size_t *size) {
    FILE *in = path ? fopen(path, "rbe") : stdin;
    if (!in) {
        model_fail(m, NULL, "%s", strerror(errno));
        return NULL;
    }
    void *bytes = read_stream(m, in, size);
    if (path)
        fclose(in);
    return bytes;
}

void *model_map_file(int fd, size_t *size) {
    struct stat status;
    if (fstat(fd, &status) != 0)
        return NULL;
    if (!S_ISREG(status.st_mode) || status.st_size == 0) {
        errno = ENODATA;
        return NULL;
    }
    *size = (size_t)status.st_size;
    void *bytes = mmap(NULL, *size, PROT_READ, MAP_PRIVATE, fd, 0);
    return bytes == MAP_FAILED ? NULL : bytes;
}
