#include "client/formats/recordings/table/trajectory.h"
#include "tests/fuzz/recording_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return read_input(trajectory_read, data, size);
}
