/* Finds a recording's files, and the reader for each. */
#include "client/formats/recordings/bag.h"
#include "client/formats/recordings/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A copy in $TMPDIR. It has a name because SQLite opens files by name. */
typedef struct scratch {
    char *path; /* NULL: there is none */
    int fd;
} scratch;

struct recording {
    recording_options options;
    char *name;
    bag_files files;
    bool is_folder;
    scratch piped; /* the readers seek, and a loop starts again, so a pipe is copied first */
};

static bool scratch_open(reader *self, scratch *copy) {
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

static bool scratch_write(reader *self, const scratch *copy, const uint8_t *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t wrote = write(copy->fd, bytes + done, size - done);
        if (wrote < 0)
            return reader_fail(self, "cannot write %s: %s; set TMPDIR", copy->path,
                               strerror(errno));
        done += (size_t)wrote;
    }
    return true;
}

static void scratch_close(const scratch *copy) {
    if (!copy->path)
        return;
    unlink(copy->path);
    close(copy->fd);
    free(copy->path);
}

/* ---- One file ---- */

static bool starts_with(int fd, const char *magic) {
    char head[16];
    size_t size = strlen(magic);
    return pread(fd, head, size, 0) == (ssize_t)size && memcmp(head, magic, size) == 0;
}

static bool read_plain(reader *self, int fd, const char *path) {
    bool is_mcap = starts_with(fd, "\x89MCAP0\r\n");
    if (is_mcap || starts_with(fd, "SQLite format 3")) {
        if (self->part == 0 && (self->options->frame || self->options->parent))
            reader_notice(self, "a bag names its own frames, so --frame and --parent do nothing");
        return is_mcap ? mcap_read(self, fd) : db3_read(self, fd, path);
    }
    if (starts_with(fd, "#ROSBAG V"))
        return reader_fail(self, "this is a ROS 1 bag; convert it with `mcap convert IN.bag "
                                 "OUT.mcap` or `rosbags-convert --src IN.bag --dst FOLDER`");
    if (starts_with(fd, "\x89MCAP"))
        return reader_fail(self, "this MCAP file is truncated, or of a version other than 0");
    if (starts_with(fd, "\x1f\x8b"))
        return reader_fail(self, "this is compressed with gzip; unpack it first");
    return tum_read(self, fd);
}

static bool unpack(reader *self, int fd, const scratch *copy) {
    off_t end = lseek(fd, 0, SEEK_END);
    stream *in = end < 0 ? NULL : stream_create(fd);
    if (!in)
        return reader_fail(self, "cannot read it: %s", strerror(errno));
    stream_start(in, 0, (uint64_t)end, STREAM_ZSTD, false);
    bool sound = true;
    const uint8_t *bytes;
    for (size_t size;
         sound && !reader_stopped(self) && (size = stream_borrow(in, SIZE_MAX, &bytes));)
        sound = scratch_write(self, copy, bytes, size);
    if (stream_failure(in))
        sound = reader_fail(self, "cannot decompress it: %s", stream_failure(in));
    else if (sound && stream_is_cut(in) && !reader_stopped(self))
        reader_notice(self, "the compressed file is truncated");
    stream_destroy(in);
    return sound;
}

static bool read_file(reader *self, const char *path) {
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return reader_fail(self, "cannot open it: %s", strerror(errno));
    scratch copy = {0};
    bool done = !starts_with(fd, READER_ZSTD_MAGIC)
                    ? read_plain(self, fd, path)
                    : scratch_open(self, &copy) && unpack(self, fd, &copy) &&
                          (reader_stopped(self) || read_plain(self, copy.fd, copy.path));
    scratch_close(&copy);
    close(fd);
    return done;
}

/* ---- The recording ---- */

static bool copy_pipe(reader *self, int fd, scratch *copy) {
    if (!scratch_open(self, copy))
        return false;
    uint8_t bytes[1 << 16];
    for (ssize_t got; (got = read(fd, bytes, sizeof bytes)) != 0;) {
        if (got < 0)
            return reader_fail(self, "cannot read it: %s", strerror(errno));
        if (!scratch_write(self, copy, bytes, (size_t)got))
            return false;
    }
    return true;
}

static bool list_beside(reader *self, const char *metadata, bag_files *files) {
    char *copy = strdup(metadata);
    bool listed = copy ? bag_list(self, dirname(copy), files) : reader_fail(self, "out of memory");
    free(copy);
    return listed;
}

static bool find_files(recording *self, reader *opening, int fd, const char *path) {
    struct stat status;
    if (fstat(fd, &status) != 0)
        return reader_fail(opening, "cannot read it: %s", strerror(errno));
    const char *slash = strrchr(path, '/');
    bool is_metadata = strcmp(slash ? slash + 1 : path, BAG_METADATA) == 0;
    self->is_folder = S_ISDIR(status.st_mode) || is_metadata;
    if (self->is_folder)
        return (is_metadata ? list_beside : bag_list)(opening, path, &self->files);

    if (!S_ISREG(status.st_mode) || strcmp(path, "-") == 0) {
        if (!copy_pipe(opening, fd, &self->piped))
            return false;
        path = self->piped.path;
    }
    return bag_add(&self->files, NULL, path) || reader_fail(opening, "out of memory");
}

recording *recording_open(const char *path, const recording_options *options, ftree_error *error) {
    bool is_input = strcmp(path, "-") == 0;
    reader opening = {.error = error, .name = is_input ? "standard input" : path};
    int fd = is_input ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        reader_fail(&opening, "cannot open it: %s", strerror(errno));
        return NULL;
    }
    recording *self = calloc(1, sizeof *self);
    if (self) {
        self->options = *options;
        self->name = strdup(opening.name);
    }
    bool found = self && self->name ? find_files(self, &opening, fd, path)
                                    : reader_fail(&opening, "out of memory");
    close(fd);
    if (found)
        return self;
    recording_close(self);
    return NULL;
}

void recording_close(recording *self) {
    if (!self)
        return;
    scratch_close(&self->piped);
    bag_free(&self->files);
    free(self->name);
    free(self);
}

bool recording_read(recording *self, const recording_sink *sink, ftree_error *error) {
    reader pass = {
        .options = &self->options, .sink = sink, .error = error, .parts = self->files.count};
    pass.name = self->name;
    if (self->files.metadata_fault)
        reader_notice(&pass, BAG_METADATA " %s; playing every .mcap and .db3 file of the folder",
                      self->files.metadata_fault);
    bool usable = true;
    for (; pass.part < pass.parts && !reader_stopped(&pass); pass.part++) {
        const char *path = self->files.paths[pass.part];
        pass.name = self->is_folder ? path : self->name;
        if (read_file(&pass, path))
            continue;
        /* One lost file does not cost a bag its others. */
        if (pass.parts > 1)
            sink->notice(sink->context, error->message);
        else
            usable = false;
    }
    pass.name = self->name;
    reader_finish(&pass);
    if (!usable || pass.messages > 0 || reader_stopped(&pass))
        return usable;
    if (self->options.space)
        return reader_fail(&pass,
                           "no message could be read on tf or tf_static in the namespace \"%s\"",
                           self->options.space);
    return reader_fail(&pass, "no message could be read on /tf or /tf_static, in any namespace");
}
