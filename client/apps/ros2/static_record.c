#include "client/apps/ros2/static_record.h"

#include "client/apps/ros2/log.h"
#include "core/base/name.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    LINE_SIZE = 2 * FTREE_NAME_MAX + 128
};

/* Formats a frame's line. The rotation is left out, because the daemon normalises it. Returns false
 * for names that the daemon would refuse. */
static bool describe(const ros_transform *transform, char line[LINE_SIZE]) {
    const char *frame = transform->child_frame_id, *parent = transform->header.frame_id;
    const geometry_msgs_msg_dds__Vector3_ *t = &transform->transform.translation;
    int length = snprintf(line, LINE_SIZE, "%s\t%s\t%.17g %.17g %.17g\n", name_trim(frame),
                          name_trim(parent), t->x + 0.0, t->y + 0.0, t->z + 0.0); /* -0 is 0 */
    return length < LINE_SIZE && !strpbrk(frame, "\t\n") && !strpbrk(parent, "\t\n");
}

/* Returns NULL if the frame of this line has no entry. */
static static_entry *find_entry(const static_record *self, const char *line) {
    char frame[LINE_SIZE];
    snprintf(frame, sizeof frame, "%.*s", (int)strcspn(line, "\t"), line);
    size_t at = name_table_find(&self->index, frame);
    return at == NAME_TABLE_NONE ? NULL : &self->entries.items[at];
}

static static_entry *add_entry(static_record *self, const char *line) {
    size_t at = self->entries.count;
    char *frame = strndup(line, strcspn(line, "\t"));
    if (!frame || !array_reserve(&self->entries, at + 1) ||
        !name_table_add(&self->index, frame, at)) {
        free(frame);
        return NULL;
    }
    self->entries.items[self->entries.count++] = (static_entry){.frame = frame};
    return &self->entries.items[at];
}

static void keep(static_record *self, const char *line) {
    static_entry *entry = find_entry(self, line);
    if (!entry && !(entry = add_entry(self, line)))
        return;
    free(entry->line);
    entry->line = strdup(line);
}

static bool has_line(const static_record *self, const char *line) {
    const static_entry *entry = find_entry(self, line);
    return entry && entry->line && strcmp(entry->line, line) == 0;
}

void static_record_add(static_record *self, const ros_transform *heard) {
    char line[LINE_SIZE];
    if (describe(heard, line) && !has_line(self, line)) {
        keep(self, line);
        self->unsaved = true;
    }
}

bool static_record_has(const static_record *self, const ros_transform *transform) {
    char line[LINE_SIZE];
    return describe(transform, line) && has_line(self, line);
}

/* Hashes the settings with FNV-1a, to make a file name from them. */
static uint64_t hash_settings(const settings *wanted) {
    const char *server = wanted->server ? wanted->server : getenv("FRAMETREE_SERVER");
    const char *parts[] = {server ? server : "127.0.0.1:7311",
                           wanted->is_remapped[TOPIC_TF_STATIC] ? wanted->topics[TOPIC_TF_STATIC]
                                                                : wanted->space,
                           wanted->prefix};
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        for (size_t at = 0, length = strlen(parts[i]); at <= length; at++)
            hash = (hash ^ (unsigned char)parts[i][at]) * 0x100000001b3U;
    return hash;
}

void static_record_open(static_record *self, const settings *wanted) {
    *self = (static_record){0};
    const char *state = getenv("XDG_STATE_HOME");
    bool has_state = state && state[0] == '/';
    const char *base = has_state ? state : getenv("HOME");
    if (!base ||
        asprintf(&self->path, "%s%s/frametree/ros2-%u-%016" PRIx64 ".tsv", base,
                 has_state ? "" : "/.local/state", wanted->domain, hash_settings(wanted)) < 0)
        self->path = NULL;
    FILE *file = self->path ? fopen(self->path, "re") : NULL;
    if (!file)
        return;
    for (char line[LINE_SIZE]; fgets(line, sizeof line, file);)
        if (strchr(line, '\t') && strchr(line, '\n'))
            keep(self, line);
    fclose(file);
}

static bool write_file(const static_record *self, char *temporary) {
    for (char *slash = temporary; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(temporary, 0700); /* a failure that matters shows below */
        *slash = '/';
    }
    FILE *file = fopen(temporary, "we");
    if (!file)
        return false;
    for (size_t i = 0; i < self->entries.count; i++)
        if (self->entries.items[i].line)
            fputs(self->entries.items[i].line, file);
    bool written = fflush(file) == 0 && !ferror(file) && fsync(fileno(file)) == 0;
    return fclose(file) == 0 && written && rename(temporary, self->path) == 0;
}

void static_record_save(static_record *self) {
    if (!self->unsaved)
        return;
    char *temporary;
    if (!self->path || asprintf(&temporary, "%s.new", self->path) < 0)
        temporary = NULL;
    self->unsaved = !temporary || !write_file(self, temporary);
    if (self->unsaved && !self->reported_failure) {
        bridge_log("cannot record the domain's static frames (%s), so a later --publish may send "
                   "them back; set XDG_STATE_HOME to a writable folder",
                   self->path ? strerror(errno) : "no home folder");
        self->reported_failure = true;
    }
    free(temporary);
}

void static_record_close(static_record *self) {
    static_record_save(self);
    name_table_clear(&self->index);
    for (size_t i = 0; i < self->entries.count; i++) {
        free(self->entries.items[i].frame);
        free(self->entries.items[i].line);
    }
    free(self->entries.items);
    free(self->path);
}
