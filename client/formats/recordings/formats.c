#include "client/formats/recordings/formats.h"

#include "client/formats/recordings/db3/db3.h"
#include "client/formats/recordings/mcap/mcap.h"
#include "client/formats/recordings/ros1/ros1.h"
#include "client/formats/recordings/table/trajectory.h"
#include "client/formats/recordings/temp_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

typedef struct recording_format {
    const char *magic; /* the first bytes of such a file; "" matches every file */
    /* Returns false, after reader_fail, if the file is not usable at all. */
    bool (*read)(reader *self, int fd, const char *path);
    enum {
        BAG,
        TABLE
    } kind; /* decides which options apply */
} recording_format;

/* The first row that matches a file reads it. A row with a part missing does not compile. */
#pragma GCC diagnostic error "-Wmissing-field-initializers"
static const recording_format formats[] = {
    {"\x89MCAP0\r\n", mcap_read, BAG},
    {"SQLite format 3", db3_read, BAG},
    {ROS1_MAGIC, ros1_read, BAG},
    {"", trajectory_read, TABLE},
};

/* Files that would otherwise be taken for a table. */
static const struct {
    const char *magic, *advice;
} mistakes[] = {
    {"#ROSBAG V",
     "this ROS 1 bag is truncated or older than format 2.0; `rosbag fix` converts an old bag"},
    {"#ROSRECORD V", "this ROS 1 bag is older than format 2.0; convert it with `rosbag fix`"},
    {"\x89MCAP", "this MCAP file is truncated, or of a version other than 0"},
    {"\x1f\x8b", "this is compressed with gzip; unpack it first"},
};

static bool starts_with(int fd, const char *magic) {
    char head[32];
    size_t size = strnlen(magic, sizeof head);
    return size == 0 ||
           (pread(fd, head, size, 0) == (ssize_t)size && memcmp(head, magic, size) == 0);
}

static bool is_for_plugin(const recording_plugin *plugin, int fd) {
    char head[4096];
    ssize_t size = plugin->recognise ? pread(fd, head, sizeof head, 0) : 0;
    return size > 0 && plugin->recognise(head, (size_t)size);
}

static bool read_uncompressed(reader *self, int fd, const char *path) {
    const recording_format *format = formats;
    while (!starts_with(fd, format->magic))
        format++;
    for (size_t i = 0; format->kind == TABLE && i < sizeof mistakes / sizeof *mistakes; i++)
        if (starts_with(fd, mistakes[i].magic))
            return reader_fail(self, "%s", mistakes[i].advice);
    if (format->kind == BAG && self->part == 0 && (self->options->frame || self->options->parent))
        reader_notice(self, "a bag names its own frames, so --frame and --parent do nothing");
    if (format->kind != BAG && self->options->topics[0])
        return reader_fail(self, "--topic is for a bag, and this file is not one");
    const recording_plugin *plugin = &self->options->plugin;
    bool is_plugin_file = format->kind == TABLE && is_for_plugin(plugin, fd);
    if ((format->kind != TABLE || is_plugin_file) &&
        (self->options->columns || self->options->times || self->options->hz > 0))
        return reader_fail(self,
                           "--columns, --times and --hz are for a table, and this file is not one");
    if (is_plugin_file)
        return plugin->read(plugin->context, self, fd);
    return format->read(self, fd, path);
}

static bool read_compressed(reader *self, int fd) {
    temp_file copy = {0};
    bool usable = temp_file_decompress(self, fd, &copy) &&
                  (reader_stopped(self) || read_uncompressed(self, copy.fd, copy.path));
    temp_file_remove(&copy);
    return usable;
}

bool recording_read_file(reader *self, const char *path) {
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return reader_fail(self, "cannot open it: %s", strerror(errno));
    bool usable = starts_with(fd, READER_ZSTD_MAGIC) ? read_compressed(self, fd)
                                                     : read_uncompressed(self, fd, path);
    close(fd);
    return usable;
}
