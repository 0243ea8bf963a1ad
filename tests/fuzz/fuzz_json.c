#include "tests/fuzz/fuzz_model.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    model m = {0};
    char *text = model_decode(&m, bytes, size);
    bool read = text && export_read(&m, text);
    /* `load` would take this export for glTF. */
    if (read && !export_recognise(text))
        abort();
    return fuzz_judge(&m, text, read);
}
