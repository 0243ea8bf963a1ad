#include "client/formats/models/formats.h"

#include "client/formats/models/common/decode.h"
#include "client/formats/models/export/export.h"
#include "client/formats/models/gltf/glb.h"
#include "client/formats/models/gltf/gltf.h"
#include "client/formats/models/urdf/urdf.h"

#include <stdlib.h>
#include <string.h>

typedef struct model_format {
    enum {
        BINARY, /* its functions get no `text` */
        TEXT
    } storage;
    enum {
        NO_OPTIONS,
        SCENE_OPTIONS
    } options;
    bool (*recognise)(const model_file *file);
    bool (*read)(model *m, const model_file *file);
} model_format;

/* The first row that recognises a file reads it. A row with a part missing does not compile. */
#pragma GCC diagnostic error "-Wmissing-field-initializers"
static const model_format formats[] = {
    {BINARY, SCENE_OPTIONS, glb_recognise, glb_read},
    {TEXT, NO_OPTIONS, urdf_recognise, urdf_read},
    {TEXT, NO_OPTIONS, export_recognise, export_read},
    {TEXT, SCENE_OPTIONS, gltf_recognise, gltf_read},
};

/* Files that people mistake for a robot or a scene. */
static const struct {
    const char *magic, *advice;
} mistakes[] = {
    {"\x89MCAP", "this is a recording: use frametree play"},
    {"#ROSBAG", "this is a recording: use frametree play"},
    {"SQLite format", "this is a database; if it is a recording, use frametree play"},
    {"\x1f\x8b", "this is compressed; run: zcat FILE | frametree load -"},
    {"PK\x03\x04", "this is a ZIP archive; unpack it first"},
    {"version https://git-lfs", "this is a Git LFS pointer, not the file; run: git lfs pull"},
};

static const char *find_advice(const model_file *file) {
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        size_t length = strlen(mistakes[i].magic);
        if (file->size >= length && memcmp(file->bytes, mistakes[i].magic, length) == 0)
            return mistakes[i].advice;
    }
    return NULL;
}

static const model_format *find_format(const model_file *file) {
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (formats[i].storage == (file->text ? TEXT : BINARY) && formats[i].recognise(file))
            return &formats[i];
    return NULL;
}

static bool read_as(model *m, const model_format *format, const model_file *file) {
    if (!format)
        return model_fail(m, NULL, "this is not URDF, glTF or a frametree export");
    if (format->options != SCENE_OPTIONS && (file->z_up || file->snap))
        return model_fail(m, NULL, "the %s option is for glTF, and this file is not glTF",
                          file->z_up ? "z-up" : "snap");
    if (format->options != SCENE_OPTIONS && file->animation)
        return model_fail(m, NULL, "it has no animation; use frametree load");
    return format->read(m, file);
}

static bool read_text(model *m, model_file file) {
    char *text = model_decode(m, file.bytes, file.size);
    /* XML can declare its encoding, so only JSON is converted here. */
    if (text && model_first_character(text) == '{')
        text = model_to_utf8(m, text, "");
    if (!text)
        return false;
    file.text = text;
    bool read = model_first_character(text) ? read_as(m, find_format(&file), &file)
                                            : model_fail(m, NULL, "it is empty");
    free(text);
    return read;
}

bool model_read(model *m, model_file file) {
    file.text = NULL;
    const model_format *binary = find_format(&file);
    if (binary)
        return read_as(m, binary, &file);
    const char *advice = find_advice(&file);
    return advice ? model_fail(m, NULL, "%s", advice) : read_text(m, file);
}

bool model_read_file(model *m, model_file file) {
    void *bytes = model_read_bytes(m, file.path, &file.size);
    file.bytes = bytes;
    bool read = bytes && model_read(m, file);
    free(bytes);
    return read;
}

bool model_is_scene(const void *head, size_t size) {
    model ignored = {0};
    model_file file = {.bytes = head, .size = size};
    const model_format *format = find_format(&file);
    char *text = format ? NULL : model_decode(&ignored, head, size);
    file.text = text;
    if (text)
        format = find_format(&file);
    free(text);
    return format && format->options == SCENE_OPTIONS;
}
