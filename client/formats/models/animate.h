/* Prepares the daemon's frames for an animation. */
#ifndef CLIENT_FORMATS_MODELS_ANIMATE_H
#define CLIENT_FORMATS_MODELS_ANIMATE_H

#include "client/formats/models/common/animation.h"
#include "client/formats/models/common/model.h"

#include <frametree/client.h>

/* Loads the scene unless the daemon has it already, and makes the animated frames dynamic. Frames
 * that only the file's other animations move become static again. `parent` and `edit` may be NULL.
 *
 * The daemon's scene may have been loaded with --snap or --z-up. The tracks then take its scales,
 * and `*z_up` says that the samples of top nodes must be turned. */
ftree_status model_prepare_animation(const model *scene, animation *clip, ftree_client *client,
                                     const char *parent, const ftree_edit_options *edit, bool *z_up,
                                     ftree_error *error);

#endif
