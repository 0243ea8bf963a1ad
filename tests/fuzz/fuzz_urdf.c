#include "tests/fuzz/fuzz_model.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    model m = {.prefix = size % 2 ? "left/" : NULL};
    return fuzz_read(&m, (model_file){.bytes = bytes, .size = size});
}
