/* Carries a model to and from the daemon. `error` must not be NULL. */
#ifndef CLIENT_FORMATS_MODELS_DAEMON_H
#define CLIENT_FORMATS_MODELS_DAEMON_H

#include "client/formats/models/model.h"

#include <frametree/client.h>

/* Adds the daemon's frames to an empty model. They come a page at a time, so under another client's
 * writes they may not fit together; model_finish tells. */
ftree_status model_fetch(model *held, ftree_client *client, ftree_error *error);

typedef struct model_load_options {
    const char *parent;        /* hang the model's roots on this frame; may be NULL */
    bool replace;              /* remove what hangs below the model's frames and is not in it */
    ftree_name_fn *on_removed; /* told each of those; may be NULL */
    void *context;
} model_load_options;

/* Writes a finished model. A root that the daemon already has on a frame outside the model stays
 * there, with its transform, unless `parent` names another.
 *
 * It is one atomic write if the model fits in a message and, with `replace`, is one tree. Otherwise
 * it can fail part of the way, and then warns how far it came. */
ftree_status model_load(const model *m, ftree_client *client, const model_load_options *options,
                        ftree_error *error);

/* Sets any number of frames, each after those that it depends on, in as few messages as the
 * daemon's limits allow. `*sent` counts those that have landed. */
ftree_status model_send(ftree_client *client, const ftree_info *info, const ftree_frame *frames,
                        size_t count, size_t *sent, ftree_error *error);
/* How many of these frames, from the first, one message is sure to hold. */
size_t model_message_size(const ftree_info *info, const ftree_frame *frames, size_t count);

ftree_status model_no_memory(ftree_error *error);

#endif
