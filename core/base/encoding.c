#include "core/base/encoding.h"

text_encoding encoding_detect(const void *bytes, size_t size) {
    const unsigned char *b = bytes;
    if (size < 2)
        return (text_encoding){.unit = 1};
    bool little_mark = b[0] == 0xff && b[1] == 0xfe, big_mark = b[0] == 0xfe && b[1] == 0xff;
    if (little_mark || (b[0] != 0 && b[1] == 0))
        return (text_encoding){size >= 4 && b[2] == 0 && b[3] == 0 ? 4 : 2, false, little_mark};
    if (size >= 4 && b[0] == 0 && b[1] == 0)
        return (text_encoding){4, true, b[2] == 0xfe && b[3] == 0xff};
    return big_mark || b[0] == 0 ? (text_encoding){2, true, big_mark} : (text_encoding){.unit = 1};
}
