/* Reads a model from the daemon, and writes one to it. `error` must not be NULL. */
#ifndef CLIENT_FORMATS_MODELS_DAEMON_H
#define CLIENT_FORMATS_MODELS_DAEMON_H

#include "client/formats/models/common/model.h"

#include <frametree/client.h>

/* Adds the daemon's frames to an empty model. They arrive a page at a time, so they may be
 * inconsistent if another client is writing. model_validate detects that. */
ftree_status model_fetch(model *existing, ftree_client *client, ftree_error *error);
/* Does the same for a tree in this process. */
ftree_status model_fetch_tree(model *existing, const ftree_tree *tree, ftree_error *error);

typedef struct model_load_options {
    const char *parent;        /* the parent for the model's roots; may be NULL */
    bool replace;              /* remove descendants that the model does not name */
    ftree_name_fn *on_removed; /* called for each removed frame; may be NULL */
    void *context;
    const ftree_edit_options *edit; /* for each write; may be NULL */
} model_load_options;

/* Writes a validated model. If the daemon already has a root of the model below some other frame,
 * the root keeps that parent and its transform, unless `parent` names another.
 *
 * It is one atomic write. */
ftree_status model_load(const model *m, ftree_client *client, const model_load_options *options,
                        ftree_error *error);
/* Does the same for a tree in this process. */
ftree_status model_load_tree(const model *m, ftree_tree *tree, const model_load_options *options,
                             ftree_error *error);

#endif
