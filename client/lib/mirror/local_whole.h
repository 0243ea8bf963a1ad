/* Fills a local copy with every frame and every sample, for ftree_mirror_read. */
#ifndef CLIENT_LIB_MIRROR_LOCAL_WHOLE_H
#define CLIENT_LIB_MIRROR_LOCAL_WHOLE_H

#include "client/lib/mirror/local_copy.h"

/* Copies what is new. A call that is torn keeps its progress, so the next one has less to do. */
copy_outcome local_copy_whole(local_copy *self, const mirror_side *side);

#endif
