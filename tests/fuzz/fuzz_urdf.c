#include "client/formats/models/urdf/urdf.h"
#include "tests/fuzz/fuzz_model.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    model m = {.prefix = size % 2 ? "left/" : NULL};
    char *text = model_decode(&m, bytes, size);
    return fuzz_judge(&m, text, text && urdf_read(&m, text));
}
