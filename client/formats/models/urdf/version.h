/* The version attribute of <robot>. */
#ifndef CLIENT_FORMATS_MODELS_URDF_VERSION_H
#define CLIENT_FORMATS_MODELS_URDF_VERSION_H

#include "client/formats/models/common/model.h"

/* URDF 1.1 added quat_xyzw. */
enum {
    URDF_MINOR_QUATERNION = 1,
    URDF_MINOR_NEWEST = 1
};

/* `text` is NULL if the attribute is absent, which means 1.0. Any major version but 1 is refused.
 */
bool urdf_read_version(model *m, const char *place, const char *text, unsigned long *minor);

#endif
