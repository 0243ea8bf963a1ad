/* Frames and samples, as they are written and as they are listed. */
#ifndef PROTO_MESSAGES_FRAMES_H
#define PROTO_MESSAGES_FRAMES_H

#include "proto/messages/poses.h"

void pack_frame(wire_buffer *out, const ftree_frame *frame);
void decode_frame(wire_decoder *decoder, wire_value value, ftree_frame *frame);

/* A definition with the members that only the library sets: `locked`, `expires` and `rest_parent`.
 * The decoder must be lenient. */
void pack_reported_frame(open_list *map, const ftree_frame *frame);
void decode_reported_frame(wire_decoder *decoder, wire_value value, ftree_frame *frame);

void pack_sample(wire_buffer *out, const ftree_sample *sample);
void decode_sample(wire_decoder *decoder, wire_value value, ftree_sample *sample);

void pack_frame_info(wire_buffer *out, const ftree_frame_info *info);
void decode_frame_info(wire_decoder *decoder, wire_value value, ftree_frame_info *info);

/* A list of names is an array of text. The decoded list belongs to the decoder's zone. */
void pack_names(wire_buffer *out, const char *const *names, size_t count);
const char **decode_names(wire_decoder *decoder, wire_value value, const char *what,
                          size_t max_count, size_t *count);

#endif
