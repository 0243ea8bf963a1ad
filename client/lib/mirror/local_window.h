/* Fills a local copy with what one lookup needs: the frames that its answer may depend on, and of
 * their samples only the oldest, the newest and those around its instants. The ordinary code gives
 * the same answer from these as from the whole histories. */
#ifndef CLIENT_LIB_MIRROR_LOCAL_WINDOW_H
#define CLIENT_LIB_MIRROR_LOCAL_WINDOW_H

#include "client/lib/mirror/local_copy.h"

/* The arguments of a lookup, as the user gave them. Any name may be NULL, and so may `options`. */
typedef struct lookup_scope {
    const char *target;
    const char *const *sources;
    size_t count;
    const ftree_lookup_options *options;
} lookup_scope;

/* It is not behind if the definitions that the side lacks are for other frames. If it is behind,
 * `*shape` is what the side must reach. */
copy_outcome local_copy_window(local_copy *self, const mirror_side *side, const lookup_scope *scope,
                               uint64_t *shape);

#endif
