/* Plays a scene's animation as a recording. */
#ifndef CLIENT_FORMATS_MODELS_PLAYER_H
#define CLIENT_FORMATS_MODELS_PLAYER_H

#include "client/formats/models/common/animation.h"
#include "client/formats/models/common/model.h"
#include "client/formats/recordings/common/sink.h"

#include <frametree/client.h>

/* Set the first five members, zero the others, and end with scene_player_clear. */
typedef struct scene_player {
    ftree_client *client;
    const char *path;           /* NULL for standard input */
    const char *prefix;         /* the one that the sink will put before the names; "" for none */
    const char *animation_name; /* or its index; NULL means the first */
    const ftree_edit_options *edit; /* for the writes that prepare the scene; may be NULL */

    bool is_prepared; /* the file has been read, and the daemon has the scene */
    bool z_up;
    model scene;
    animation clip;
} scene_player;

/* For recording_options. Its first pass uses the client before it announces any message. */
recording_plugin scene_player_plugin(scene_player *self);
void scene_player_clear(scene_player *self);

#endif
