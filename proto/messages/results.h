/* The results of the reads that do not answer with poses. */
#ifndef PROTO_MESSAGES_RESULTS_H
#define PROTO_MESSAGES_RESULTS_H

#include "proto/wire/buffer.h"
#include "proto/wire/decode.h"

#include <frametree/info.h>
#include <frametree/types.h>

void pack_trajectory(wire_buffer *out, const ftree_pose *poses, size_t count, ftree_flags flags);
ftree_flags decode_trajectory(wire_decoder *decoder, wire_value value, ftree_pose *poses,
                              size_t count);

/* These pack from `points->out`, and decode into it. */
void pack_points(wire_buffer *out, const ftree_points *points, bool as_array);
void decode_points(wire_decoder *decoder, wire_value value, ftree_points *points);

void pack_velocity(wire_buffer *out, const ftree_velocity *velocity);
void decode_velocity(wire_decoder *decoder, wire_value value, ftree_velocity *velocity);

/* Returns the next page's cursor, or 0 after the last. */
uint64_t decode_page(wire_decoder *decoder, wire_value value, ftree_frame_fn *on_frame,
                     void *context);

void pack_info(wire_buffer *out, const ftree_info *info);
void decode_info(wire_decoder *decoder, wire_value value, ftree_info *info);

#endif
