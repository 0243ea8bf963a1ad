/* Turns one <joint> and its children into the frame of its child link. */
#ifndef CLIENT_FORMATS_MODELS_URDF_JOINT_H
#define CLIENT_FORMATS_MODELS_URDF_JOINT_H

#include "client/formats/models/common/model.h"
#include "client/formats/models/urdf/element.h"

typedef struct urdf_joint {
    const char *name;  /* as the file has it */
    const char *place; /* of the <joint> */
    unsigned seen;     /* a bit for each kind of child */
    /* The open child, if only its attributes have a meaning and it has had no warning; or NULL. */
    const char *empty_child;
    ftree_frame frame;
} urdf_joint;

bool urdf_joint_begin(model *m, urdf_joint *joint, const urdf_element *element);
bool urdf_joint_child(model *m, urdf_joint *joint, const urdf_element *element);
/* Call it for any text or element inside a child of the joint. */
void urdf_joint_child_content(model *m, urdf_joint *joint, size_t line);
/* Adds the frame to the model. */
bool urdf_joint_end(model *m, urdf_joint *joint);

#endif
