#include "client/formats/recordings/temp_file.h"

#include "client/formats/recordings/common/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool create(reader *self, temp_file *copy) {
    const char *folder = getenv("TMPDIR");
    folder = folder && folder[0] ? folder : "/var/tmp";
    char *path;
    if (asprintf(&path, "%s/frametree-XXXXXX", folder) < 0)
        return reader_fail(self, "out of memory");
    copy->fd = mkostemp(path, O_CLOEXEC);
    if (copy->fd >= 0) {
        copy->path = path;
        return true;
    }
    reader_fail(self, "cannot make a temporary copy in %s: %s; set TMPDIR", folder,
                strerror(errno));
    free(path);
    return false;
}

static bool append(reader *self, const temp_file *copy, const uint8_t *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t wrote = write(copy->fd, bytes + done, size - done);
        if (wrote < 0)
            return reader_fail(self, "cannot write %s: %s; set TMPDIR", copy->path,
                               strerror(errno));
        done += (size_t)wrote;
    }
    return true;
}

void temp_file_remove(const temp_file *copy) {
    if (!copy->path)
        return;
    unlink(copy->path);
    close(copy->fd);
    free(copy->path);
}

bool temp_file_decompress(reader *self, int fd, temp_file *copy) {
    if (!create(self, copy))
        return false;
    off_t end = lseek(fd, 0, SEEK_END);
    stream *in = end < 0 ? NULL : stream_create(fd);
    if (!in)
        return reader_fail(self, "cannot read it: %s", strerror(errno));
    stream_start(in, 0, (uint64_t)end, STREAM_ZSTD, false);
    bool ok = true;
    const uint8_t *bytes;
    for (size_t size; ok && !reader_stopped(self) && (size = stream_borrow(in, SIZE_MAX, &bytes));)
        ok = append(self, copy, bytes, size);
    if (stream_failure(in))
        ok = reader_fail(self, "cannot decompress it: %s", stream_failure(in));
    else if (ok && stream_is_cut(in) && !reader_stopped(self))
        reader_notice(self, "the compressed file is truncated");
    stream_destroy(in);
    return ok;
}

bool temp_file_copy(reader *self, int fd, temp_file *copy) {
    if (!create(self, copy))
        return false;
    uint8_t bytes[1 << 16];
    for (ssize_t got; (got = read(fd, bytes, sizeof bytes)) != 0;) {
        if (got < 0)
            return reader_fail(self, "cannot read it: %s", strerror(errno));
        if (!append(self, copy, bytes, (size_t)got))
            return false;
    }
    return true;
}
