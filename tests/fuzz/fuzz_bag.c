/* The input is the metadata of a bag's folder that holds one recording. Whatever it says, the
 * listing must have a file that is there. */
#include "client/formats/recordings/bag_folder.h"
#include "tests/fuzz/scratch.h"

#include <fcntl.h>

static void write_file(const char *path, const uint8_t *data, size_t size) {
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL, 0600);
    if (fd < 0 || write(fd, data, size) != (ssize_t)size)
        abort();
    close(fd);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    scratch_folder folder = scratch_make();
    char metadata[64], storage[64];
    snprintf(metadata, sizeof metadata, "%s/" BAG_METADATA, folder.path);
    snprintf(storage, sizeof storage, "%s/drive_0.mcap", folder.path);
    write_file(metadata, data, size);
    write_file(storage, data, 0);

    ftree_error error;
    reader pass = {.error = &error, .name = "input"};
    bag_files files = {0};
    bool found = false;
    if (bag_list(&pass, folder.path, &files))
        for (size_t i = 0; i < files.count; i++)
            found |= access(files.paths[i], F_OK) == 0;
    if (!found)
        abort();
    bag_free(&files);
    unlink(metadata);
    unlink(storage);
    scratch_remove(&folder);
    return 0;
}
