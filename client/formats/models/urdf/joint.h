/* Turns one <joint> and its children into the frame of its child link. */
#ifndef CLIENT_FORMATS_MODELS_URDF_JOINT_H
#define CLIENT_FORMATS_MODELS_URDF_JOINT_H

#include "client/formats/models/common/model.h"

typedef struct urdf_element {
    const char *name;
    const char **attributes; /* name, value, name, value, ..., NULL */
    size_t line;
} urdf_element;

typedef struct urdf_joint {
    const char *name;  /* as the file has it */
    const char *place; /* of the <joint> */
    unsigned seen;     /* a bit for each kind of child */
    ftree_frame frame;
} urdf_joint;

bool urdf_joint_begin(model *m, urdf_joint *joint, const urdf_element *element);
bool urdf_joint_child(model *m, urdf_joint *joint, const urdf_element *element);
/* Adds the frame to the model. */
bool urdf_joint_end(model *m, urdf_joint *joint);

/* The attribute `key`, which must be there, as a name. */
const char *urdf_name(model *m, const char *place, const urdf_element *element, const char *key);
/* Always false. `what` is the element or the value that gave it away. */
bool urdf_refuse_xacro(model *m, const char *place, const char *what);

#endif
