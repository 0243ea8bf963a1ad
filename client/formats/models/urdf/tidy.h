/* ROS reads URDF with a forgiving parser, so real files break rules that expat holds to: they have
 * "--" in comments, and declarations that come late or name the wrong version or encoding. */
#ifndef CLIENT_FORMATS_MODELS_URDF_TIDY_H
#define CLIENT_FORMATS_MODELS_URDF_TIDY_H

#include "client/formats/models/model.h"

/* A copy in UTF-8 with comments and declarations blanked, and every line where it was. The caller
 * frees it. */
char *urdf_tidy(model *m, const char *text);

#endif
