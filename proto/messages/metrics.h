/* The result of `metrics`. */
#ifndef PROTO_MESSAGES_METRICS_H
#define PROTO_MESSAGES_METRICS_H

#include "proto/wire/buffer.h"
#include "proto/wire/decode.h"

#include <frametree/metrics.h>

void pack_metrics(wire_buffer *out, const ftree_metrics *metrics);
/* The decoder's zone owns the arrays and the names. */
void decode_metrics(wire_decoder *decoder, wire_value value, ftree_metrics *metrics);

#endif
