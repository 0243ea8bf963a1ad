/* Finds the files that a URDF names. */
#ifndef CLIENT_FORMATS_MODELS_URDF_RESOURCE_H
#define CLIENT_FORMATS_MODELS_URDF_RESOURCE_H

#include <limits.h>
#include <stdbool.h>

/* `filename` is a package:// or file:// URI, or a path, which starts at the folder of `urdf`. A
 * package is looked for around `urdf`, and then where ROS's variables say. `urdf` is NULL for
 * standard input. Returns NULL after writing a real path to `found`, or else why there is none. */
const char *urdf_find_resource(const char *urdf, const char *filename, char found[PATH_MAX]);

#endif
