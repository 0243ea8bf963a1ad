#include "client/formats/models/gltf/accessor.h"

#include "core/base/assert.h"
#include "core/base/little_endian.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BYTE = 5120,
    UNSIGNED_BYTE = 5121,
    SHORT = 5122,
    UNSIGNED_SHORT = 5123,
    UNSIGNED_INT = 5125,
    FLOAT = 5126
};

static const struct component {
    size_t type, size;
    double max; /* the value that stands for 1 in a normalised accessor */
} components[] = {
    {BYTE, 1, INT8_MAX},   {UNSIGNED_BYTE, 1, UINT8_MAX},   {UNSIGNED_INT, 4, UINT32_MAX},
    {SHORT, 2, INT16_MAX}, {UNSIGNED_SHORT, 2, UINT16_MAX}, {FLOAT, 4, 1},
};

/* A series of elements in a buffer view. */
typedef struct elements {
    const struct component *component;
    size_t width, count;
    bool normalised;
    const uint8_t *first;
    size_t stride;
} elements;

static bool read_component_type(const json_fields *from, elements *out) {
    size_t type = 0;
    if (!fields_size(from, "componentType", &type))
        return false;
    for (size_t i = 0; i < sizeof components / sizeof *components; i++)
        if (components[i].type == type)
            out->component = &components[i];
    if (!out->component)
        model_fail(from->model, from->place, "the componentType %zu is unknown", type);
    return out->component != NULL;
}

static double component_at(const elements *from, size_t element, size_t index) {
    const struct component *kind = from->component;
    uint32_t bits = (uint32_t)little_endian(
        from->first + element * from->stride + index * kind->size, kind->size);
    if (kind->type == FLOAT) {
        float real;
        memcpy(&real, &bits, sizeof real);
        return real;
    }
    /* Only a signed type can be above its maximum, which means that it is negative. */
    double value = bits > kind->max ? bits - 2 * (kind->max + 1) : bits;
    return from->normalised ? fmax(value / kind->max, -1) : value;
}

static bool is_compressed(const json_fields *view) {
    const json_t *extensions = fields_get(view, "extensions");
    return json_object_get(extensions, "EXT_meshopt_compression") ||
           json_object_get(extensions, "KHR_meshopt_compression");
}

/* Sets `first` and `stride` from the "bufferView" and the "byteOffset" of `from`. */
static bool locate(gltf_buffers *buffers, const json_fields *from, elements *out) {
    json_fields view;
    byte_range data;
    size_t offset = 0, view_offset = 0, length = 0, size = out->width * out->component->size;
    out->stride = size;
    if (!gltf_follow(from, "bufferView", buffers->document, "bufferViews", &view, NULL))
        return false;
    if (is_compressed(&view))
        return model_fail(view.model, view.place, "meshopt compression is not read");
    if (!fields_size(from, "byteOffset", &offset) ||
        !fields_size(&view, "byteOffset", &view_offset) ||
        !fields_size(&view, "byteLength", &length) ||
        !fields_size(&view, "byteStride", &out->stride) ||
        !gltf_buffer_bytes(buffers, &view, &data))
        return false;
    if (out->stride == 0) /* Exporters for glTF 1 wrote this for packed elements. */
        out->stride = size;
    ASSERT(out->stride > 0);
    if (view_offset > data.size || length > data.size - view_offset)
        return model_fail(view.model, view.place, "it does not fit in its buffer");
    if (out->stride < size || offset > length || size > length - offset ||
        out->count - 1 > (length - offset - size) / out->stride)
        return model_fail(from->model, from->place, "its elements do not fit in %s", view.place);
    out->first = data.bytes + view_offset + offset;
    return true;
}

static void copy_element(const elements *from, size_t element, double *to) {
    for (size_t i = 0; i < from->width; i++)
        to[i] = component_at(from, element, i);
}

static json_fields child(const json_fields *parent, const char *key) {
    return (json_fields){parent->model, parent->place, fields_get(parent, key)};
}

static bool apply_sparse(gltf_buffers *buffers, const json_fields *sparse, const elements *dense,
                         double *numbers) {
    json_fields index_fields = child(sparse, "indices"), value_fields = child(sparse, "values");
    elements indices = {.width = 1}, values = *dense;
    if (!fields_size(sparse, "count", &indices.count))
        return false;
    if (indices.count == 0 || indices.count > dense->count)
        return model_fail(sparse->model, sparse->place, "its sparse count is out of range");
    values.count = indices.count;
    if (!read_component_type(&index_fields, &indices) ||
        !locate(buffers, &index_fields, &indices) || !locate(buffers, &value_fields, &values))
        return false;
    for (size_t i = 0; i < indices.count; i++) {
        double index = component_at(&indices, i, 0);
        if (!(index >= 0 && index < (double)dense->count))
            return model_fail(sparse->model, sparse->place, "a sparse index is out of range");
        copy_element(&values, i, numbers + (size_t)index * dense->width);
    }
    return true;
}

/* `numbers` starts as zeros, which is what an accessor without a buffer view holds. */
static bool fill(gltf_buffers *buffers, const json_fields *accessor, elements *dense,
                 double *numbers) {
    if (fields_get(accessor, "bufferView") && !locate(buffers, accessor, dense))
        return false;
    for (size_t i = 0; dense->first && i < dense->count; i++)
        copy_element(dense, i, numbers + i * dense->width);
    json_fields sparse = child(accessor, "sparse");
    if (sparse.object && !apply_sparse(buffers, &sparse, dense, numbers))
        return false;
    for (size_t i = 0; i < dense->count * dense->width; i++)
        if (!isfinite(numbers[i]))
            return model_fail(accessor->model, accessor->place, "element %zu is not finite",
                              i / dense->width);
    return true;
}

static bool check_shape(const json_fields *accessor, const elements *dense, size_t budget) {
    const char *type = "", *wanted = dense->width == 1   ? "SCALAR"
                                     : dense->width == 3 ? "VEC3"
                                                         : "VEC4";
    if (!fields_text(accessor, "type", &type))
        return false;
    if (strcmp(type, wanted) != 0)
        return model_fail(accessor->model, accessor->place, "its \"type\" must be %s", wanted);
    if (dense->count == 0)
        return model_fail(accessor->model, accessor->place, "it has no elements");
    return dense->count <= budget / dense->width ||
           model_fail(accessor->model, accessor->place, "an animation may hold at most %d numbers",
                      GLTF_NUMBERS_MAX);
}

double *gltf_read_accessor(gltf_buffers *buffers, const json_fields *accessor, size_t width,
                           size_t *count, size_t *budget) {
    elements dense = {.width = width};
    if (!read_component_type(accessor, &dense) || !fields_size(accessor, "count", &dense.count) ||
        !fields_flag(accessor, "normalized", &dense.normalised) ||
        !check_shape(accessor, &dense, *budget))
        return NULL;
    *count = dense.count;
    *budget -= dense.count * width;
    double *numbers = calloc(dense.count, width * sizeof *numbers);
    if (!numbers)
        model_out_of_memory(accessor->model);
    else if (fill(buffers, accessor, &dense, numbers))
        return numbers;
    free(numbers);
    return NULL;
}
