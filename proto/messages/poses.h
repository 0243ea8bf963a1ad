/* Transforms, and the answers that hold them. */
#ifndef PROTO_MESSAGES_POSES_H
#define PROTO_MESSAGES_POSES_H

#include "proto/wire/buffer.h"
#include "proto/wire/decode.h"

#include <frametree/types.h>

/* Every map that holds a transform starts its table of keys with these. */
#define TRANSFORM_KEYS                                                                             \
    [KEY_TRANSLATION] = "translation", [KEY_ROTATION] = "rotation", [KEY_SCALE] = "scale",         \
    [KEY_MATRIX] = "matrix"
enum {
    KEY_TRANSLATION,
    KEY_ROTATION,
    KEY_SCALE,
    KEY_MATRIX,
    TRANSFORM_KEY_COUNT
};

void pack_vector(wire_buffer *out, ftree_vec3 vector);
ftree_vec3 decode_vector(wire_decoder *decoder, wire_value value, const char *what);

void pack_transform(open_list *map, const ftree_transform *transform);
void decode_transform(wire_decoder *decoder, const wire_value *fields, ftree_transform *transform);

void pack_stamp(open_list *map, bool has_stamp, ftree_time stamp);

/* Every answer's table of keys holds these, in this order. Only the flags that are set are sent. */
#define FLAG_KEYS "at_rest", "restored", "gap", "imprecise"
enum {
    FLAG_KEY_COUNT = 4
};
void pack_flags(open_list *map, ftree_flags flags);
ftree_flags decode_flags(wire_decoder *decoder, const wire_value *fields);

void pack_result(wire_buffer *out, const ftree_result *result);
void decode_result(wire_decoder *decoder, wire_value value, ftree_result *result);

/* One source's value in `lookup_many` and `poses`: a pose, or {error}. */
void pack_answer(wire_buffer *out, const ftree_result *result, const ftree_error *error);
/* Calls `on_result` for each source in the map. Its arguments are valid only during that call. */
void decode_answers(wire_decoder *decoder, wire_value value, ftree_result_fn *on_result,
                    void *context);

#endif
