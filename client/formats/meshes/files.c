#include "client/formats/meshes/files.h"

#include "client/formats/models/common/decode.h"
#include "client/formats/models/common/file.h"
#include "core/base/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct open_file {
    struct aiFile file; /* comes first, so that a pointer to it points to the whole */
    char *bytes;
    size_t size, at;
} open_file;

static size_t read_items(struct aiFile *file, char *out, size_t size, size_t count) {
    open_file *f = (open_file *)file;
    size_t left = size ? (f->size - f->at) / size : 0, taken = count < left ? count : left;
    memcpy(out, f->bytes + f->at, taken * size);
    f->at += taken * size;
    return taken;
}

static size_t tell(struct aiFile *file) {
    return ((open_file *)file)->at;
}

static size_t file_size(struct aiFile *file) {
    return ((open_file *)file)->size;
}

static enum aiReturn seek(struct aiFile *file, size_t offset, enum aiOrigin origin) {
    open_file *f = (open_file *)file;
    size_t to = offset + (origin == aiOrigin_SET ? 0 : origin == aiOrigin_CUR ? f->at : f->size);
    if (to > f->size)
        return aiReturn_FAILURE;
    f->at = to;
    return aiReturn_SUCCESS;
}

char *mesh_read_file(const char *path, size_t *size) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return NULL;
    return model_read_bytes(&(model){0}, path, size);
}

static void drop_byte_order_mark(open_file *f) {
    bool marked = f->size >= 3 &&
                  (memcmp(f->bytes, UTF8_BYTE_ORDER_MARK, 3) == 0 ||
                   memcmp(f->bytes, "\xff\xfe", 2) == 0 || memcmp(f->bytes, "\xfe\xff", 2) == 0);
    char *text = marked ? model_decode(&(model){0}, f->bytes, f->size) : NULL;
    if (text) {
        free(f->bytes);
        f->bytes = text;
        f->size = strlen(text);
    }
}

static const char *allowed_path(const mesh_files *files, const char *name, char real[PATH_MAX]) {
    if (strcmp(name, files->alias) == 0)
        return files->path;
    size_t folder = (size_t)(strrchr(files->path, '/') - files->path) + 1;
    return realpath(name, real) && strncmp(real, files->path, folder) == 0 ? real : NULL;
}

static struct aiFile *open_for_reading(struct aiFileIO *io, const char *name, const char *mode) {
    char real[PATH_MAX];
    const char *path = mode[0] == 'r' ? allowed_path((mesh_files *)io, name, real) : NULL;
    open_file *f = path ? calloc(1, sizeof *f) : NULL;
    if (!f || !(f->bytes = mesh_read_file(path, &f->size))) {
        free(f);
        return NULL;
    }
    const char *dot = strrchr(path, '.');
    if (!dot || strcmp(dot, ".bin") != 0)
        drop_byte_order_mark(f);
    f->file = (struct aiFile){
        .ReadProc = read_items, .TellProc = tell, .FileSizeProc = file_size, .SeekProc = seek};
    return &f->file;
}

static void close_file(struct aiFileIO *io, struct aiFile *file) {
    (void)io;
    free(((open_file *)file)->bytes);
    free(file);
}

void mesh_files_init(mesh_files *files, const char *path, const char *extension) {
    *files = (mesh_files){.io = {open_for_reading, close_file, NULL}, .path = path};
    const char *dot = strrchr(path, '.');
    bool has_it = dot && strcasecmp(dot, extension) == 0;
    snprintf(files->alias, sizeof files->alias, "%s%s", path, has_it ? "" : extension);
}
