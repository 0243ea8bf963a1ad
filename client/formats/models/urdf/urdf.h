/* Reads the kinematics of a URDF robot. Nothing but `text` is opened or fetched. */
#ifndef CLIENT_FORMATS_MODELS_URDF_URDF_H
#define CLIENT_FORMATS_MODELS_URDF_URDF_H

#include "client/formats/models/model.h"

/* Fills an empty model with one frame a link, and finishes it. `text` is from model_decode. */
bool urdf_read(model *m, const char *text);

#endif
