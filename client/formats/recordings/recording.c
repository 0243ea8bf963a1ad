/* Finds a recording's files and reads them in order. */
#include "client/formats/recordings/recording.h"

#include "client/formats/recordings/bag_folder.h"
#include "client/formats/recordings/formats.h"
#include "client/formats/recordings/temp_file.h"
#include "client/formats/recordings/time_range.h"
#include "core/base/instant.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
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

/* Fails if a named topic is absent, or if nothing was played. */
static bool check_topics(reader *pass) {
    static const char no_joints[] = "its joint states were not played, because the daemon has no "
                                    "joints; `frametree load` the robot's URDF first";
    const recording_options *options = pass->options;
    char hint[READER_TEXT_MAX + 64] = "";
    if (pass->other_tf_topic[0])
        snprintf(hint, sizeof hint, "; another topic has transforms, so try --topic /%s",
                 pass->other_tf_topic);
    for (size_t i = 0; options->topics[i]; i++)
        if (!pass->found[i])
            return reader_fail(pass, "it has no topic %s%s", options->topics[i], hint);

    if (pass->ignored_joint_states && pass->messages == 0)
        return reader_fail(pass, "%s", no_joints);
    if (pass->ignored_joint_states)
        reader_notice(pass, "%s", no_joints);
    if (pass->messages > 0)
        return true;
    if (options->topics[0])
        return reader_fail(pass, "no message could be read on the named topics");
    if (options->ros_namespace)
        return reader_fail(pass,
                           "no message could be read on tf or tf_static in the namespace \"%s\"%s",
                           options->ros_namespace, hint);
    return reader_fail(pass, "no message could be read on /tf or /tf_static, in any namespace%s",
                       hint);
}

static bool check_range(reader *pass, const time_range *range) {
    return !range->has_stamps || range->has_match ||
           reader_fail(pass,
                       "no stamp is between --from and --to; the stamps go from %s to %s. Write "
                       "+SECONDS to count from the start",
                       format_seconds(range->oldest).text, format_seconds(range->newest).text);
}

bool recording_read(recording *self, const recording_sink *sink, ftree_error *error) {
    time_range range;
    recording_sink filtered = time_range_start(&range, &self->options, sink);
    reader pass = {
        .options = &self->options, .sink = &filtered, .error = error, .parts = self->files.count};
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
    return usable && (reader_stopped(&pass) || (check_topics(&pass) && check_range(&pass, &range)));
}
