/* Finds a recording's files and reads them in order. */
#include "client/formats/recordings/recording.h"

#include "client/formats/recordings/bag_folder.h"
#include "client/formats/recordings/formats.h"
#include "client/formats/recordings/temp_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct recording {
    recording_options options;
    char *name;
    bag_files files;
    bool is_folder;
    temp_file piped; /* the readers seek, and a loop starts again, so a pipe is copied first */
};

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
        if (!temp_file_copy(opening, fd, &self->piped))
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
    temp_file_remove(&self->piped);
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
        if (recording_read_file(&pass, path))
            continue;
        /* If one file of a bag is unreadable, the others still play. */
        if (pass.parts > 1)
            sink->notice(sink->context, error->message);
        else
            usable = false;
    }
    pass.name = self->name;
    reader_finish(&pass);
    if (!usable || pass.messages > 0 || reader_stopped(&pass))
        return usable;
    if (self->options.ros_namespace)
        return reader_fail(&pass,
                           "no message could be read on tf or tf_static in the namespace \"%s\"",
                           self->options.ros_namespace);
    return reader_fail(&pass, "no message could be read on /tf or /tf_static, in any namespace");
}
