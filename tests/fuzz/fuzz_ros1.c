#include "client/formats/recordings/ros1/ros1.h"
#include "tests/fuzz/recording_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return read_input(ros1_read, data, size);
}
