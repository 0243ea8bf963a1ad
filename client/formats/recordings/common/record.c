#include "client/formats/recordings/common/record.h"

#include "core/base/little_endian.h"

bool record_read(record *from, void *into, uint64_t size) {
    from->broken = from->broken || size > from->left ||
                   !(into ? stream_read(from->in, into, size) : stream_skip(from->in, size));
    from->left -= from->broken ? 0 : size;
    return !from->broken;
}

bool record_skip_rest(record *from) {
    return record_read(from, NULL, from->left);
}

uint64_t record_integer(record *from, size_t size) {
    uint8_t bytes[8];
    return record_read(from, bytes, size) ? little_endian(bytes, size) : 0;
}

size_t record_text(record *from, char text[READER_TEXT_MAX]) {
    uint64_t length = record_integer(from, 4);
    bool fits = length < READER_TEXT_MAX;
    if (!record_read(from, fits ? text : NULL, length) || !fits)
        length = 0;
    text[length] = '\0';
    return length;
}
