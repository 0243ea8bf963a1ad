#include "client/formats/models/gltf/gltf.h"
#include "tests/fuzz/fuzz_model.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    model m = {.prefix = size % 3 ? NULL : "left/"};
    gltf_options options = {.root = "scene", .z_up = size % 2 == 1, .snap = size % 5 == 0};
    char *text = (glb_recognise(bytes, size) ? glb_decode : model_decode)(&m, bytes, size);
    return fuzz_judge(&m, text, text && gltf_read(&m, text, &options));
}
