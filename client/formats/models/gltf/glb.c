#include "client/formats/models/gltf/glb.h"

#include "client/formats/models/common/decode.h"
#include "client/formats/models/gltf/gltf.h"
#include "core/base/little_endian.h"

#include <stdlib.h>
#include <string.h>

/* Offsets of the header's little-endian words, and of the first chunk's. */
enum {
    VERSION = 4,
    CHUNK_LENGTH = 12,
    CHUNK_TYPE = 16,
    CHUNK_DATA = 20
};

static uint32_t word(const unsigned char *b) {
    return (uint32_t)little_endian(b, 4);
}

bool glb_recognise(const model_file *file) {
    return file->size >= 4 && memcmp(file->bytes, "glTF", 4) == 0;
}

static char *decode_json(model *m, const void *bytes, size_t size) {
    const unsigned char *file = bytes;
    if (size < CHUNK_DATA)
        model_fail(m, NULL, "the GLB file is cut short within its header");
    else if (word(file + VERSION) != 2)
        model_fail(m, NULL, "this is GLB version %u, and only version 2 is read",
                   word(file + VERSION));
    else if (memcmp(file + CHUNK_TYPE, "JSON", 4) != 0)
        model_fail(m, NULL, "the GLB file's first chunk is not JSON");
    else if (word(file + CHUNK_LENGTH) > size - CHUNK_DATA)
        model_fail(m, NULL, "the GLB file is cut short: it holds %zu of its JSON's %u bytes",
                   size - CHUNK_DATA, word(file + CHUNK_LENGTH));
    else
        return model_decode(m, file + CHUNK_DATA, word(file + CHUNK_LENGTH));
    return NULL;
}

/* The JSON chunk must be whole. The binary chunk may be cut short or missing, because only an
 * animation needs it. */
static byte_range find_binary_chunk(const model_file *file) {
    const size_t header_size = CHUNK_DATA - CHUNK_LENGTH;
    const unsigned char *bytes = file->bytes;
    size_t start = CHUNK_DATA + (size_t)word(bytes + CHUNK_LENGTH) + header_size;
    if (start > file->size || memcmp(bytes + start - 4, "BIN", 4) != 0)
        return (byte_range){0};
    size_t declared = word(bytes + start - header_size), present = file->size - start;
    return (byte_range){bytes + start, declared < present ? declared : present};
}

bool glb_read(model *m, const model_file *file) {
    char *text = decode_json(m, file->bytes, file->size);
    model_file unpacked = *file;
    unpacked.text = text = text ? model_to_utf8(m, text, "") : NULL;
    bool read = text && gltf_read_with_chunk(m, &unpacked, find_binary_chunk(file));
    free(text);
    return read;
}
