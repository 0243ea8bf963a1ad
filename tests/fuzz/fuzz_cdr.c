#include "tests/fuzz/recording_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    for (cdr_encoding encoding = CDR_ROS2; encoding <= CDR_ROS1; encoding++) {
        cdr_message message;
        if (cdr_open(&message, encoding, data, size) != NULL)
            continue;
        /* A message that opens gives every transform that it declares. */
        for (uint32_t left = message.left; left > 0; left--) {
            tf_transform transform;
            if (!cdr_next(&message, &transform))
                abort();
            check_transform(NULL, &transform);
        }
    }
    return 0;
}
