#include "client/apps/ros2/ledger.h"

#include <errno.h>
#include <frametree/error.h>
#include <inttypes.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    LINE_SIZE = 2 * FTREE_NAME_MAX + 128
};

/* The rotation is left out because the daemon normalises it. False for names that it refuses. */
static bool describe(const ros_transform *transform, char line[LINE_SIZE]) {
    const char *frame = transform->child_frame_id, *parent = transform->header.frame_id;
    const geometry_msgs_msg_dds__Vector3_ *t = &transform->transform.translation;
    int length =
        snprintf(line, LINE_SIZE, "%s\t%s\t%.17g %.17g %.17g\n", frame + strspn(frame, "/"),
                 parent + strspn(parent, "/"), t->x + 0.0, t->y + 0.0, t->z + 0.0); /* -0 is 0 */
    return length < LINE_SIZE && !strpbrk(frame, "\t\n") && !strpbrk(parent, "\t\n");
}

/* By frame. */
static int compare(const void *a, const void *b) {
    return strncmp(a, b, strcspn(a, "\t") + 1);
}

static void keep(ledger *self, const char *line) {
    char *copy = strdup(line);
    char **slot = copy ? tsearch(copy, &self->entries, compare) : NULL;
    if (!slot) {
        free(copy);
    } else if (*slot != copy) {
        free(*slot);
        *slot = copy;
    }
}

static bool has_line(const ledger *self, const char *line) {
    char **slot = tfind(line, &self->entries, compare);
    return slot && strcmp(*slot, line) == 0;
}

void ledger_note(ledger *self, const ros_transform *heard) {
    char line[LINE_SIZE];
    if (describe(heard, line) && !has_line(self, line)) {
        keep(self, line);
        self->unsaved = true;
    }
}

bool ledger_holds(const ledger *self, const ros_transform *transform) {
    char line[LINE_SIZE];
    return describe(transform, line) && has_line(self, line);
}

/* FNV-1a, which makes a file's name of any settings. */
static uint64_t digest(const settings *wanted) {
    const char *server = wanted->server ? wanted->server : getenv("FRAMETREE_SERVER");
    const char *parts[] = {server ? server : "127.0.0.1:7311", wanted->space, wanted->prefix};
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        for (size_t at = 0, length = strlen(parts[i]); at <= length; at++)
            hash = (hash ^ (unsigned char)parts[i][at]) * 0x100000001b3U;
    return hash;
}

void ledger_open(ledger *self, const settings *wanted) {
    *self = (ledger){0};
    const char *state = getenv("XDG_STATE_HOME");
    bool has_state = state && state[0] == '/';
    const char *base = has_state ? state : getenv("HOME");
    if (!base || asprintf(&self->path, "%s%s/frametree/ros2-%u-%016" PRIx64 ".tsv", base,
                          has_state ? "" : "/.local/state", wanted->domain, digest(wanted)) < 0)
        self->path = NULL;
    FILE *file = self->path ? fopen(self->path, "re") : NULL;
    if (!file)
        return;
    for (char line[LINE_SIZE]; fgets(line, sizeof line, file);)
        if (strchr(line, '\t') && strchr(line, '\n'))
            keep(self, line);
    fclose(file);
}

static void put_line(const void *node, VISIT order, void *file) {
    if (order == postorder || order == leaf)
        fputs(*(char *const *)node, file);
}

static bool write_file(const ledger *self, char *draft) {
    for (char *slash = draft; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(draft, 0700); /* a failure that matters shows below */
        *slash = '/';
    }
    FILE *file = fopen(draft, "we");
    if (!file)
        return false;
    twalk_r(self->entries, put_line, file);
    bool written = fflush(file) == 0 && !ferror(file) && fsync(fileno(file)) == 0;
    return fclose(file) == 0 && written && rename(draft, self->path) == 0;
}

void ledger_save(ledger *self) {
    if (!self->unsaved)
        return;
    char *draft;
    if (!self->path || asprintf(&draft, "%s.new", self->path) < 0)
        draft = NULL;
    self->unsaved = !draft || !write_file(self, draft);
    if (self->unsaved && !self->told_failure) {
        bridge_log("cannot record the domain's static frames (%s), so a later --publish may send "
                   "them back; set XDG_STATE_HOME to a writable folder",
                   self->path ? strerror(errno) : "no home folder");
        self->told_failure = true;
    }
    free(draft);
}

void ledger_close(ledger *self) {
    ledger_save(self);
    tdestroy(self->entries, free);
    free(self->path);
}
