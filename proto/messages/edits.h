/* The entries of `update`, and the changes that edits report and `log` lists. */
#ifndef PROTO_MESSAGES_EDITS_H
#define PROTO_MESSAGES_EDITS_H

#include "proto/messages/poses.h"

void pack_update(wire_buffer *out, const ftree_update *update);
void decode_update(wire_decoder *decoder, wire_value value, ftree_update *update);

/* Packs all keys of a change but `before` and `after`. */
void pack_change_heading(open_list *map, const ftree_change *change);
/* Packs one entry of `before` or `after`. `frame` may be NULL. */
void pack_change_entry(open_list *map, const char *name, const ftree_frame *frame);
void pack_change(wire_buffer *out, const ftree_change *change);

/* Decodes only the frame `only`, unless that is NULL. The decoder must be lenient, and its zone
 * owns the result. */
void decode_change(wire_decoder *decoder, wire_value value, const char *only, ftree_change *change);

#endif
