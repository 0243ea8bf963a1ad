#include "client/formats/recordings/bag_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <yaml.h>

static char *join(const char *folder, const char *name) {
    char *path;
    bool has_separator = !folder || folder[0] == '\0' || folder[strlen(folder) - 1] == '/';
    return asprintf(&path, "%s%s%s", folder ? folder : "", has_separator ? "" : "/", name) < 0
               ? NULL
               : path;
}

bool bag_add(bag_files *files, const char *folder, const char *name) {
    char **paths = reallocarray(files->paths, files->count + 1, sizeof *paths);
    if (!paths)
        return false;
    files->paths = paths;
    paths[files->count] = join(folder, name);
    if (!paths[files->count])
        return false;
    files->count++;
    return true;
}

void bag_free(bag_files *files) {
    while (files->count > 0)
        free(files->paths[--files->count]);
    free(files->paths);
    files->paths = NULL;
}

/* Early versions of rosbag2 put the folder's own name before each file's. */
static const char *without_folders(const char *path) {
    for (const char *c = path; *c; c++)
        if (*c == '/' || *c == '\\')
            path = c + 1;
    return path;
}

/* True if it read the sequence under the key "relative_file_paths" to its end. */
static bool read_listed(yaml_parser_t *parser, const char *folder, bag_files *files) {
    bool after_key = false, listing = false;
    for (yaml_event_t event; yaml_parser_parse(parser, &event);) {
        yaml_event_type_t type = event.type;
        const char *text = type == YAML_SCALAR_EVENT ? (const char *)event.data.scalar.value : NULL;
        bool added = listing && text && bag_add(files, folder, without_folders(text));
        bool is_key = text && strcmp(text, "relative_file_paths") == 0;
        yaml_event_delete(&event);
        if (type == YAML_STREAM_END_EVENT || (listing && !added))
            return type == YAML_SEQUENCE_END_EVENT;
        listing = listing || (after_key && type == YAML_SEQUENCE_START_EVENT);
        after_key = is_key;
    }
    return false;
}

static bool has_any(const bag_files *files) {
    for (size_t i = 0; i < files->count; i++)
        if (access(files->paths[i], F_OK) == 0)
            return true;
    return false;
}

static bool list_by_metadata(const char *folder, bag_files *files) {
    char *path = join(folder, BAG_METADATA);
    FILE *file = path ? fopen(path, "rbe") : NULL;
    free(path);
    if (!file)
        return false;
    yaml_parser_t parser;
    bool listed = false;
    if (yaml_parser_initialize(&parser)) {
        yaml_parser_set_input_file(&parser, file);
        listed = read_listed(&parser, folder, files);
        yaml_parser_delete(&parser);
    }
    fclose(file);
    if (!listed)
        files->metadata_fault = "cannot be read";
    else if (!has_any(files))
        files->metadata_fault = "lists no file that is here";
    return !files->metadata_fault;
}

static int is_storage(const struct dirent *entry) {
    return fnmatch("*.@(mcap|db3)?(.zstd)", entry->d_name, FNM_EXTMATCH | FNM_PERIOD) == 0;
}

bool bag_list(reader *self, const char *folder, bag_files *files) {
    if (list_by_metadata(folder, files))
        return true;
    bag_free(files);

    struct dirent **entries;
    int count = scandir(folder, &entries, is_storage, versionsort);
    if (count < 0)
        return reader_fail(self, "cannot read it: %s", strerror(errno));
    bool added = true;
    for (int i = 0; i < count; i++) {
        added = added && bag_add(files, folder, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    if (count == 0)
        return reader_fail(self, "this folder is not a bag: it has no .mcap or .db3 file");
    return added || reader_fail(self, "out of memory");
}
