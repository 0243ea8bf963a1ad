#include "client/formats/models/urdf/visual.h"

#include "client/formats/models/urdf/attribute.h"
#include "client/formats/models/urdf/version.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum {
    OTHER,
    ROBOT,
    LINK,
    VISUAL,
    GEOMETRY,
    MATERIAL
};

static bool parse(const char *text, double *numbers, size_t count) {
    return urdf_parse_numbers(text, false, numbers, count) ||
           urdf_parse_numbers(text, true, numbers, count);
}

/* Leaves `numbers` alone where the attribute is absent. */
static void read_numbers(urdf_visuals *v, const urdf_element *element, const char *key,
                         double *numbers, size_t count) {
    const char *text = urdf_attribute(element, key);
    if (!text || v->is_faulty || parse(text, numbers, count))
        return;
    model_warn(v->model, v->current.place,
               "a visual is not drawn: <%s> has %s=\"%.200s\", which is not %zu number%s",
               element->name, key, text, count, count == 1 ? "" : "s");
    v->is_faulty = true;
}

static const char *required(urdf_visuals *v, const urdf_element *element, const char *key) {
    const char *text = urdf_attribute(element, key);
    if (!text && !v->is_faulty)
        model_warn(v->model, v->current.place, "a visual is not drawn: <%s> lacks \"%s\"",
                   element->name, key);
    v->is_faulty |= !text;
    return text;
}

static void read_size(urdf_visuals *v, const urdf_element *element, const char *key,
                      double *numbers, size_t count) {
    if (required(v, element, key))
        read_numbers(v, element, key, numbers, count);
}

static bool read_link(urdf_visuals *v, const urdf_element *element) {
    v->link = urdf_name(v->model, NULL, element, "name");
    return v->link != NULL;
}

static bool read_visual(urdf_visuals *v, const urdf_element *element) {
    v->is_faulty = false;
    v->current = (model_visual){
        .frame = v->link,
        .place = model_printf(v->model, "line %zu, link \"%s\"", element->line, v->link),
        .origin = ftree_pose_identity(),
        .scale = {1, 1, 1}};
    return v->current.place != NULL;
}

static bool read_origin(urdf_visuals *v, const urdf_element *element) {
    double xyz[3] = {0}, rpy[3] = {0}, q[4] = {0};
    read_numbers(v, element, "xyz", xyz, 3);
    read_numbers(v, element, "rpy", rpy, 3);
    if (element->minor_version >= URDF_MINOR_QUATERNION)
        read_numbers(v, element, "quat_xyzw", q, 4);
    v->current.origin.translation = (ftree_vec3){xyz[0], xyz[1], xyz[2]};
    if (!ftree_quat_normalize((ftree_quat){q[0], q[1], q[2], q[3]}, &v->current.origin.rotation))
        v->current.origin.rotation = ftree_quat_from_rpy(rpy[0], rpy[1], rpy[2]);
    return true;
}

static bool read_box(urdf_visuals *v, const urdf_element *element) {
    v->current.shape = MODEL_BOX;
    read_size(v, element, "size", v->current.scale, 3);
    return true;
}

static bool read_sphere(urdf_visuals *v, const urdf_element *element) {
    double radius = 0, *scale = v->current.scale;
    v->current.shape = MODEL_SPHERE;
    read_size(v, element, "radius", &radius, 1);
    scale[0] = scale[1] = scale[2] = 2 * radius;
    return true;
}

static bool read_cylinder(urdf_visuals *v, const urdf_element *element) {
    double radius = 0, *scale = v->current.scale;
    v->current.shape = MODEL_CYLINDER;
    read_size(v, element, "radius", &radius, 1);
    read_size(v, element, "length", &scale[2], 1);
    scale[0] = scale[1] = 2 * radius;
    return true;
}

static bool read_mesh(urdf_visuals *v, const urdf_element *element) {
    const char *filename = required(v, element, "filename");
    v->current.shape = MODEL_MESH;
    read_numbers(v, element, "scale", v->current.scale, 3);
    v->current.filename = model_printf(v->model, "%s", filename ? filename : "");
    return v->current.filename != NULL;
}

static bool read_material(urdf_visuals *v, const urdf_element *element) {
    const char *name = urdf_attribute(element, "name");
    if (!name || !*name)
        return true;
    v->current.material = model_printf(v->model, "%s", name);
    return v->current.material != NULL;
}

static bool read_shared_material(urdf_visuals *v, const urdf_element *element) {
    v->current = (model_visual){0};
    return read_material(v, element);
}

static bool read_colour(urdf_visuals *v, const urdf_element *element) {
    const char *text = urdf_attribute(element, "rgba");
    double *colour = v->current.colour;
    v->current.has_colour = text && parse(text, colour, 4);
    if (text && !v->current.has_colour)
        model_warn(v->model, NULL, "line %zu: rgba=\"%.200s\" is not 4 numbers, and is ignored",
                   element->line, text);
    for (int i = 0; i < 4; i++)
        colour[i] = fmin(fmax(colour[i], 0), 1);
    return true;
}

static const struct {
    const char *name;
    int parent, kind;
    bool (*read)(urdf_visuals *v, const urdf_element *element); /* may be NULL */
} elements[] = {
    {"link", ROBOT, LINK, read_link},         {"material", ROBOT, MATERIAL, read_shared_material},
    {"visual", LINK, VISUAL, read_visual},    {"origin", VISUAL, OTHER, read_origin},
    {"geometry", VISUAL, GEOMETRY, NULL},     {"material", VISUAL, MATERIAL, read_material},
    {"box", GEOMETRY, OTHER, read_box},       {"cylinder", GEOMETRY, OTHER, read_cylinder},
    {"sphere", GEOMETRY, OTHER, read_sphere}, {"mesh", GEOMETRY, OTHER, read_mesh},
    {"color", MATERIAL, OTHER, read_colour},
};

bool urdf_visuals_start_element(urdf_visuals *v, const urdf_element *element, size_t depth) {
    if (depth >= COUNT(v->open))
        return true;
    v->open[depth] = depth == 0 ? ROBOT : OTHER;
    /* As in ROS, only the first shape of a visual counts. */
    if (depth == 0 || (v->open[depth - 1] == GEOMETRY && v->current.shape != MODEL_NO_SHAPE))
        return true;
    for (size_t i = 0; i < COUNT(elements); i++)
        if (elements[i].parent == v->open[depth - 1] &&
            strcmp(elements[i].name, element->name) == 0) {
            v->open[depth] = elements[i].kind;
            return !elements[i].read || elements[i].read(v, element);
        }
    return true;
}

/* A material with a name and a colour serves every link, wherever it is defined. */
static bool end_material(urdf_visuals *v) {
    return !v->current.material || !v->current.has_colour ||
           (array_push(&v->materials, v->current) &&
            name_table_add(&v->material_names, v->current.material, v->materials.count - 1));
}

static bool end_visual(urdf_visuals *v) {
    if (v->is_faulty)
        return true;
    if (v->current.shape != MODEL_NO_SHAPE)
        return array_push(&v->out->shapes, v->current);
    model_warn(v->model, v->current.place,
               "a visual is not drawn: it has no <box>, <cylinder>, <sphere> or <mesh>");
    return true;
}

bool urdf_visuals_end_element(urdf_visuals *v, size_t depth) {
    int kind = depth < COUNT(v->open) ? v->open[depth] : OTHER;
    bool kept = kind == MATERIAL ? end_material(v) : kind != VISUAL || end_visual(v);
    return kept || model_out_of_memory(v->model);
}

void urdf_visuals_finish(urdf_visuals *v) {
    for (size_t i = 0; i < v->out->shapes.count; i++) {
        model_visual *visual = &v->out->shapes.items[i];
        if (visual->has_colour || !visual->material)
            continue;
        size_t found = name_table_find(&v->material_names, visual->material);
        visual->has_colour = found != NAME_TABLE_NONE;
        if (visual->has_colour)
            memcpy(visual->colour, v->materials.items[found].colour, sizeof visual->colour);
    }
}

void urdf_visuals_clear(urdf_visuals *v) {
    free(v->materials.items);
    name_table_clear(&v->material_names);
}
