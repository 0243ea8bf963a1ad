#include "client/formats/recordings/db3/db3.h"
#include "tests/fuzz/recording_input.h"

#include <sys/sendfile.h>

/* SQLite opens files by name, and a memfd's leads nowhere. */
static bool read_by_name(reader *self, int fd, const char *name) {
    (void)name;
    char path[] = "/tmp/frametree-fuzz-XXXXXX";
    int copy = mkstemp(path);
    off_t from = 0;
    if (copy < 0 || sendfile(copy, fd, &from, INT32_MAX) < 0)
        abort();
    bool usable = db3_read(self, copy, path);
    unlink(path);
    close(copy);
    return usable;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return read_input(read_by_name, data, size);
}
