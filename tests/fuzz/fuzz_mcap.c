#include "client/formats/recordings/mcap/mcap.h"
#include "tests/fuzz/recording_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return read_input(mcap_read, data, size);
}
