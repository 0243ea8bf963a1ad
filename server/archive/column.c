#include "server/archive/column.h"

#include "core/base/little_endian.h"

enum {
    GROUP = 32,
    WORD = sizeof(uint64_t)
};

typedef struct predictor {
    uint64_t previous, interval;
} predictor;

static inline uint64_t to_residual(predictor *self, column_kind kind, uint64_t word) {
    uint64_t previous = self->previous, change = word - previous - self->interval;
    *self = (predictor){word, word - previous};
    return kind == COLUMN_NUMBERS ? word ^ previous : change << 1 ^ -(change >> 63);
}

static inline uint64_t from_residual(predictor *self, column_kind kind, uint64_t residual) {
    if (kind == COLUMN_NUMBERS)
        return self->previous ^= residual;
    self->interval += residual >> 1 ^ -(residual & 1);
    return self->previous += self->interval;
}

void column_pack(wire_buffer *out, column_kind kind, const uint64_t *words, size_t count,
                 size_t stride) {
    if (!buffer_reserve(out, (count + 1) * WORD + count / GROUP + 1))
        return;
    buffer_append(out, words, WORD);
    predictor state = {words[0], 0};
    char *at = out->data + out->size;
    for (size_t first = 1; first < count; first += GROUP) {
        size_t length = count - first < GROUP ? count - first : GROUP;
        uint64_t residuals[GROUP], bits = 0;
        for (size_t i = 0; i < length; i++)
            bits |= residuals[i] = to_residual(&state, kind, words[(first + i) * stride]);
        int skipped = bits ? __builtin_ctzll(bits) / 8 : 0;
        int width = bits ? WORD - __builtin_clzll(bits) / 8 - skipped : 0;
        *at++ = (char)(skipped << 4 | width);
        for (size_t i = 0; i < length; i++, at += width)
            memcpy(at, &(uint64_t){residuals[i] >> 8 * skipped}, WORD);
    }
    out->size = (size_t)(at - out->data);
}

const char *column_unpack(const char *at, const char *end, column_kind kind, uint64_t *words,
                          size_t count, size_t stride) {
    if (end - at < WORD)
        return NULL;
    predictor state = {words[0] = little_endian(at, WORD), 0};
    at += WORD;
    for (size_t first = 1; first < count; first += GROUP) {
        if (at == end)
            return NULL;
        size_t length = count - first < GROUP ? count - first : GROUP;
        size_t skipped = (uint8_t)*at >> 4, width = (uint8_t)*at++ & 15;
        if (skipped >= WORD || skipped + width > WORD || (size_t)(end - at) < length * width)
            return NULL;
        uint64_t mask = width == WORD ? UINT64_MAX : (UINT64_C(1) << 8 * width) - 1;
        for (size_t i = 0; i < length; i++, at += width) {
            uint64_t residual;
            if (end - at >= WORD)
                memcpy(&residual, at, WORD);
            else
                residual = little_endian(at, width);
            words[(first + i) * stride] =
                from_residual(&state, kind, (residual & mask) << 8 * skipped);
        }
    }
    return at;
}
