/* Reads <visual> and <material>. A fault in them costs a warning and that one visual, because it
 * changes no pose. So these functions fail only when memory runs out. */
#ifndef CLIENT_FORMATS_MODELS_URDF_VISUAL_H
#define CLIENT_FORMATS_MODELS_URDF_VISUAL_H

#include "client/formats/models/common/model.h"
#include "client/formats/models/common/visuals.h"
#include "client/formats/models/urdf/element.h"

/* Set the first two members, zero the rest, and end with urdf_visuals_clear. */
typedef struct urdf_visuals {
    model *model;
    model_visuals *out;
    const char *link;     /* the open <link>, or NULL */
    int open[5];          /* what the open element at each depth is */
    model_visual current; /* the open <visual>, or the open <material> of the robot */
    bool is_faulty;
    ARRAY(model_visual) materials;
    name_table material_names;
} urdf_visuals;

/* `depth` is 1 for a child of <robot>. */
bool urdf_visuals_start_element(urdf_visuals *v, const urdf_element *element, size_t depth);
bool urdf_visuals_end_element(urdf_visuals *v, size_t depth);
/* Gives the colours of named materials to the visuals that have none of their own. */
void urdf_visuals_finish(urdf_visuals *v);
void urdf_visuals_clear(urdf_visuals *v);

#endif
