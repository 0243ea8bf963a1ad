/* ROS reads URDF with a lenient parser, so real files break rules that expat enforces: they have
 * "--" in comments, a bare "&", and declarations that come late or name the wrong version or
 * encoding. */
#ifndef CLIENT_FORMATS_MODELS_URDF_PREPROCESS_H
#define CLIENT_FORMATS_MODELS_URDF_PREPROCESS_H

#include "client/formats/models/common/model.h"

/* Returns a copy in UTF-8 in which comments and declarations are replaced by spaces, so that line
 * numbers stay the same, and in which each bare "&" is escaped. The caller frees it. */
char *urdf_preprocess(model *m, const char *text);

#endif
