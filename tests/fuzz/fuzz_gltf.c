#include "tests/fuzz/fuzz_model.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    model m = {.prefix = size % 3 ? NULL : "left/"};
    model_file file = {.bytes = bytes, .size = size, .z_up = size % 2 == 1, .snap = size % 5 == 0};
    return fuzz_read(&m, file);
}
