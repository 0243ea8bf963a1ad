/* Reads the kinematics of a URDF robot. It opens no other file and fetches nothing. */
#ifndef CLIENT_FORMATS_MODELS_URDF_URDF_H
#define CLIENT_FORMATS_MODELS_URDF_URDF_H

#include "client/formats/models/common/file.h"
#include "client/formats/models/common/model.h"

bool urdf_recognise(const model_file *file);
/* Fills an empty model with one frame for each link, and validates it. */
bool urdf_read(model *m, const model_file *file);

#endif
