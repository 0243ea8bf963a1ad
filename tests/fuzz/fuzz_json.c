#include "client/formats/models/common/decode.h"
#include "tests/fuzz/fuzz_model.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    model m = {0};
    char *text = model_decode(&m, bytes, size);
    model_file file = {.bytes = bytes, .size = size, .text = text};
    /* A valid export that is not recognised would be taken for glTF. */
    if (text && export_read(&m, &file) && !export_recognise(&file))
        abort();
    free(text);
    model_clear(&m);
    return fuzz_read(&m, file);
}
