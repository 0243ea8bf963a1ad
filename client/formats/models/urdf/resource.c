#include "client/formats/models/urdf/resource.h"

#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CRAWL_DEPTH = 5 /* how far below a workspace's folder a package may lie */
};

typedef struct search {
    char package[NAME_MAX + 1];
    const char *rest; /* the path inside the package */
    char *found;
} search;

__attribute__((format(printf, 2, 3))) static bool join(char path[PATH_MAX], const char *format,
                                                       ...) {
    va_list list;
    va_start(list, format);
    int length = vsnprintf(path, PATH_MAX, format, list);
    va_end(list);
    errno = ENAMETOOLONG;
    return length >= 0 && length < PATH_MAX;
}

static bool try_file(const char *folder, const char *rest, char *found) {
    char path[PATH_MAX];
    return join(path, "%s/%s", folder, rest) && realpath(path, found);
}

/* A checkout often has another name than its package, which package.xml gives. */
static bool is_package(const search *s, const char *folder) {
    char path[PATH_MAX], text[8192];
    const char *slash = strrchr(folder, '/');
    if (strcmp(slash ? slash + 1 : folder, s->package) == 0)
        return true;
    FILE *in = join(path, "%s/package.xml", folder) ? fopen(path, "re") : NULL;
    if (!in)
        return false;
    text[fread(text, 1, sizeof text - 1, in)] = '\0';
    fclose(in);
    const char *tag = strstr(text, "<name>");
    char name[NAME_MAX + 1];
    return tag && sscanf(tag, "<name> %255[^< \t\r\n]", name) == 1 && strcmp(name, s->package) == 0;
}

/* Tries the folder as the package, as its parent, and as a prefix that it is installed in. */
static bool try_folder(const search *s, const char *folder) {
    char path[PATH_MAX];
    const char *name = s->package;
    return (is_package(s, folder) && try_file(folder, s->rest, s->found)) ||
           (join(path, "%s/%s", folder, name) && try_file(path, s->rest, s->found)) ||
           (join(path, "%s/share/%s", folder, name) && try_file(path, s->rest, s->found)) ||
           (join(path, "%s/%s/share/%s", folder, name, name) && try_file(path, s->rest, s->found));
}

static int may_be_folder(const struct dirent *entry) {
    return entry->d_name[0] != '.' && entry->d_type != DT_REG;
}

/* Searches a folder of sources as ROS does, which does not look for packages inside packages. */
static bool crawl(const search *s, const char *folder, int depth) {
    char path[PATH_MAX];
    if (try_folder(s, folder))
        return true;
    if (depth == 0 || !join(path, "%s/package.xml", folder) || access(path, F_OK) == 0)
        return false;
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, may_be_folder, alphasort);
    bool found = false;
    for (int i = 0; i < count; i++) {
        found =
            found || (join(path, "%s/%s", folder, entries[i]->d_name) && crawl(s, path, depth - 1));
        free(entries[i]);
    }
    free(entries);
    return found;
}

/* Overwrites `folder`, which is a real path. A workspace keeps its packages below "src". */
static bool try_ancestors(const search *s, char *folder) {
    for (char *slash; (slash = strrchr(folder, '/')); *slash = '\0')
        if (crawl(s, folder, strcmp(slash, "/src") == 0 ? 2 : 0))
            return true;
    return false;
}

static bool try_variable(const search *s, const char *name, int depth) {
    for (const char *list = getenv(name); list && *list; list += *list == ':') {
        char folder[PATH_MAX];
        int length = (int)strcspn(list, ":");
        if (length > 0 && join(folder, "%.*s", length, list) && crawl(s, folder, depth))
            return true;
        list += length;
    }
    return false;
}

static const char *find_in_package(const char *urdf, const char *folder, const char *name,
                                   char *found) {
    size_t length = strcspn(name, "/");
    search s = {.rest = name + length, .found = found};
    if (length > NAME_MAX)
        return strerror(ENAMETOOLONG);
    memcpy(s.package, name, length);
    /* The URDF may be a symbolic link, so both its own folder and its target's count. */
    char start[PATH_MAX];
    if ((realpath(folder, start) && try_ancestors(&s, start)) ||
        (urdf && realpath(urdf, start) && try_ancestors(&s, dirname(start))) ||
        try_variable(&s, "AMENT_PREFIX_PATH", 0) || try_variable(&s, "COLCON_PREFIX_PATH", 0) ||
        try_variable(&s, "ROS_PACKAGE_PATH", CRAWL_DEPTH) ||
        try_variable(&s, "CMAKE_PREFIX_PATH", 0))
        return NULL;
    return "it is not found in the folders above the model's file, or through AMENT_PREFIX_PATH or "
           "ROS_PACKAGE_PATH";
}

static const char *after(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

const char *urdf_find_resource(const char *urdf, const char *filename, char found[PATH_MAX]) {
    char copy[PATH_MAX];
    if (!join(copy, "%s", urdf ? urdf : "."))
        return strerror(errno);
    const char *folder = dirname(copy), *rest;
    if ((rest = after(filename, "package://")) || (rest = after(filename, "model://")))
        return find_in_package(urdf, folder, rest, found);
    if ((rest = after(filename, "file://")))
        filename = rest;
    else if (strstr(filename, "://"))
        return "only local files are read";
    return try_file(filename[0] == '/' ? "" : folder, filename, found) ? NULL : strerror(errno);
}
