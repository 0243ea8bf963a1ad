#include "client/apps/cli/print.h"
#include "client/apps/cli/record_live.h"
#include "client/apps/cli/record_span.h"
#include "core/base/instant.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct output {
    int fd;
    const char *path;
    /* A span replaces a file only once it is complete. Until then it is written to `partial`. */
    char replaced[PATH_MAX], partial[PATH_MAX + sizeof ".XXXXXX"];
} output;

static int open_partial(output *file, mode_t mode) {
    if (!realpath(file->path, file->replaced) || access(file->replaced, W_OK) != 0)
        return -1;
    snprintf(file->partial, sizeof file->partial, "%s.XXXXXX", file->replaced);
    int fd = mkstemp(file->partial);
    if (fd >= 0)
        fchmod(fd, mode & 0777);
    return fd;
}

static int open_output(output *file, bool overwrite, bool is_span) {
    struct stat status;
    bool exists = stat(file->path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return cli_fail("%s is not a regular file", file->path);
    if (exists && status.st_size > 0 && !overwrite)
        return cli_fail("%s exists; give --force to overwrite it", file->path);
    file->fd = exists && status.st_size > 0 && is_span
                   ? open_partial(file, status.st_mode)
                   : open(file->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    return file->fd < 0 ? cli_fail("cannot create %s: %s", file->path, strerror(errno)) : CLI_DONE;
}

/* `failure` is the errno of a failed write. Returns that, or the errno of closing, or 0. */
static int close_output(const output *file, int failure, bool keep) {
    if (close(file->fd) != 0 && !failure)
        failure = errno;
    if (*file->partial && keep && !failure && rename(file->partial, file->replaced) != 0)
        failure = errno;
    if (!keep || (*file->partial && failure))
        unlink(*file->partial ? file->partial : file->path);
    return failure;
}

static void warn_of_missing(const recorder *self) {
    size_t count = 0;
    const char *example = NULL;
    for (size_t i = 0; i < self->count; i++)
        if (self->frames[i]->is_moving && !self->frames[i]->last_parent && count++ == 0)
            example = self->frames[i]->name;
    if (count > 0)
        cli_note("warning: the file lacks %zu moving frame%s that had no sample, such as '%s'",
                 count, count == 1 ? "" : "s", example);
    if (self->left_out > 0)
        cli_note("warning: %" PRIu64 " frame%s had transforms that tf cannot represent",
                 self->left_out, self->left_out == 1 ? "" : "s");
}

static void summarise(const cli_args *args, const recorder *self) {
    size_t statics = 0;
    for (size_t i = 0; i < self->count; i++)
        statics += self->frames[i]->on_static.parent && !self->frames[i]->is_reported;
    warn_of_missing(self);
    char range[64] = "";
    if (self->written > 0)
        snprintf(range, sizeof range, " from %s to %s", format_seconds(self->first).text,
                 format_seconds(self->last).text);
    cli_note("recorded %zu static frame%s and %" PRIu64 " transform%s%s", statics,
             statics == 1 ? "" : "s", self->written, self->written == 1 ? "" : "s", range);
    if (!cli_has(args, "json"))
        return;
    cli_json_open();
    cli_json_count("static", statics);
    cli_json_count("recorded", self->written);
    cli_json_count("left_out", self->left_out);
    cli_json_instant("from", self->written > 0, self->first);
    cli_json_instant("to", self->written > 0, self->last);
    cli_json_close();
    putchar('\n');
}

static int record(const cli_args *args, recorder *self, ftree_samples_options span) {
    ftree_error error;
    if (recorder_list(self, &error) != FTREE_OK)
        return cli_report(&error);
    bool is_span = span.has_from || span.has_to;
    output file = {.path = args->operands[0]};
    if (open_output(&file, cli_has(args, "force"), is_span) != CLI_DONE)
        return CLI_FAILED;
    tf_writer_start(&self->writer, file.fd);
    int code = is_span ? record_span(self, span)
                       : record_live(self, cli_number(args, "duration", INFINITY));
    if (is_span && code == CLI_DONE && cli_stopped())
        code = cli_fail("stopped before the end of the span");
    bool keep = code == CLI_DONE || (self->written > 0 && !*file.partial);
    int failure = close_output(&file, tf_writer_finish(&self->writer), keep);
    if (failure)
        return cli_fail("cannot write %s: %s", file.path, strerror(failure));
    if (keep)
        summarise(args, self);
    return code;
}

static int run(const cli_args *args) {
    ftree_samples_options span = {.has_from = cli_has(args, "from"),
                                  .has_to = cli_has(args, "to"),
                                  .from = cli_when(args, "from").instant,
                                  .to = cli_when(args, "to").instant};
    if (span.has_from && span.has_to && span.to < span.from)
        return cli_usage(args, "--to must not be before --from");
    if ((span.has_from || span.has_to) && cli_has(args, "duration"))
        return cli_usage(args, "--duration is for a live recording, without --from and --to");
    if (strcmp(args->operands[0], "-") == 0)
        return cli_usage(args, "record needs a file, and cannot write to standard output");
    cli_catch_stop();
    recorder self = {.client = args->client};
    int code = record(args, &self, span);
    recorder_free(&self);
    return code;
}

static const cli_option options[] = {
    {.name = "from",
     .type = CLI_INSTANT,
     .values = "TIME",
     .help = "start at this stamp (default with --to: the oldest sample)"},
    {.name = "to",
     .type = CLI_INSTANT,
     .values = "TIME",
     .help = "end at this stamp (default with --from: the newest sample)"},
    {.name = "duration",
     .type = CLI_POSITIVE,
     .values = "SECONDS",
     .help = "end a live recording after this long"},
    {.name = "force", .help = "overwrite FILE if it exists"},
    {.name = "json", .help = "print the final counts as JSON"},
    {0},
};

const cli_command cli_record_command = {
    .name = "record",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .file_operands = true,
    .summary = "Record the past or the live motion as a ROS 2 bag",
    .description = "FILE is an MCAP file with the topics /tf and /tf_static. Joints are written as "
                   "transforms. Without --from and --to, the command records live until Ctrl-C.\n"
                   "With either of them, it writes the past, which goes as far back as the "
                   "daemon's --history or --keep.",
    .example = "frametree record fault.mcap --from 2026-03-01T02:10 --to 2026-03-01T02:15\n"
               "frametree record last.mcap --from '90s ago'\n"
               "frametree record run.mcap",
    .options = {options},
    .run = run,
};
