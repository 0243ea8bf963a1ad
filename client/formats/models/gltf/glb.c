#include "client/formats/models/gltf/gltf.h"

#include "client/formats/models/decode.h"

#include <string.h>

/* Offsets of the header's little-endian words, and of the first chunk's. */
enum {
    VERSION = 4,
    CHUNK_LENGTH = 12,
    CHUNK_TYPE = 16,
    CHUNK_DATA = 20
};

static uint32_t word(const unsigned char *b) {
    return b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
}

bool glb_recognise(const void *bytes, size_t size) {
    return size >= 4 && memcmp(bytes, "glTF", 4) == 0;
}

/* The binary chunk is not needed, so it may be cut short or missing. */
char *glb_decode(model *m, const void *bytes, size_t size) {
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
