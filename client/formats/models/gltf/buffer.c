#include "client/formats/models/gltf/buffer.h"

#include "client/formats/models/common/file.h"
#include "client/formats/models/gltf/uri.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct gltf_buffer {
    void *bytes; /* NULL until it is loaded */
    size_t size;
    bool is_mapped;
};

bool gltf_follow(const json_fields *from, const char *key, const json_t *owner, const char *array,
                 json_fields *item, size_t *index) {
    size_t found = SIZE_MAX;
    if (!fields_size(from, key, &found))
        return false;
    json_t *object = json_array_get(json_object_get(owner, array), found);
    if (!json_is_object(object)) {
        model_fail(from->model, from->place, "\"%s\" must be the index of an object in \"%s\"", key,
                   array);
        return false;
    }
    *item = (json_fields){from->model, model_printf(from->model, "%s[%zu]", array, found), object};
    if (index)
        *index = found;
    return item->place != NULL;
}

static size_t buffer_count(const gltf_buffers *buffers) {
    return json_array_size(json_object_get(buffers->document, "buffers"));
}

static bool load(const json_fields *fields, const char *uri, const char *base,
                 struct gltf_buffer *buffer) {
    model *m = fields->model;
    if (uri_is_data(uri)) {
        buffer->bytes = uri_decode_data(m, fields->place, uri, &buffer->size);
        return buffer->bytes != NULL;
    }
    char *path = uri_resolve_file(m, fields->place, uri, base);
    if (!path)
        return false;
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* A FIFO must not block. */
    buffer->bytes = fd < 0 ? NULL : model_map_file(fd, &buffer->size);
    buffer->is_mapped = buffer->bytes != NULL;
    if (!buffer->bytes)
        model_fail(m, fields->place, "cannot read \"%.200s\": %s", uri, strerror(errno));
    if (fd >= 0)
        close(fd);
    free(path);
    return buffer->is_mapped;
}

bool gltf_buffer_bytes(gltf_buffers *buffers, const json_fields *view, byte_range *data) {
    json_fields fields;
    size_t index, declared = 0;
    const char *uri = NULL;
    if (!gltf_follow(view, "buffer", buffers->document, "buffers", &fields, &index) ||
        !fields_text(&fields, "uri", &uri) || !fields_size(&fields, "byteLength", &declared))
        return false;
    if (!buffers->loaded)
        buffers->loaded = calloc(buffer_count(buffers), sizeof *buffers->loaded);
    if (!buffers->loaded)
        return model_out_of_memory(view->model);

    struct gltf_buffer *buffer = &buffers->loaded[index];
    if (uri && !buffer->bytes && !load(&fields, uri, buffers->path, buffer))
        return false;
    if (!uri && (index != 0 || !buffers->glb_chunk.bytes))
        return model_fail(view->model, fields.place,
                          "it has no \"uri\", and is not the binary chunk of a GLB file");
    *data = uri ? (byte_range){buffer->bytes, buffer->size} : buffers->glb_chunk;
    return data->size >= declared ||
           model_fail(view->model, fields.place, "it is cut short: it holds %zu of its %zu bytes",
                      data->size, declared);
}

void gltf_buffers_close(gltf_buffers *buffers) {
    for (size_t i = 0; buffers->loaded && i < buffer_count(buffers); i++) {
        if (buffers->loaded[i].is_mapped)
            munmap(buffers->loaded[i].bytes, buffers->loaded[i].size);
        else
            free(buffers->loaded[i].bytes);
    }
    free(buffers->loaded);
}
