/* Builds a model from the elements of a URDF file, as the XML parser reports them. */
#ifndef CLIENT_FORMATS_MODELS_URDF_ROBOT_H
#define CLIENT_FORMATS_MODELS_URDF_ROBOT_H

#include "client/formats/models/urdf/joint.h"

/* Set `model`, zero the rest, and end with urdf_robot_clear. */
typedef struct urdf_robot {
    model *model;
    size_t depth; /* the number of open elements, which the parser keeps; 1 inside <robot> */
    unsigned long minor_version;
    const char *leftover, *leftover_place; /* the first xacro element that was ignored */
    bool in_joint;
    urdf_joint joint;
    name_table joints; /* of every type, to the index of their frames */
    model links;       /* as they are declared */
} urdf_robot;

bool urdf_robot_start_element(urdf_robot *r, const urdf_element *element);
/* Call it after `depth` has been lowered. */
bool urdf_robot_end_element(urdf_robot *r);
/* Call it at the end of the file. It adds the root link. */
bool urdf_robot_finish(urdf_robot *r);
void urdf_robot_clear(urdf_robot *r);

#endif
