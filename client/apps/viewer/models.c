#include "client/apps/viewer/models.h"

#include "client/apps/viewer/listener.h"
#include "client/formats/meshes/import.h"
#include "client/formats/models/formats.h"
#include "client/formats/models/urdf/resource.h"
#include "core/base/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NO_MESH NAME_TABLE_NONE

typedef struct reading {
    viewer_models *models;
    const char *path;
    model model;
    model_visuals visuals;
} reading;

static json_t *printable_json(const char *text) {
    char printable[4096];
    text_make_printable(printable, sizeof printable, text);
    return json_string(printable);
}

static const char *shown_path(const reading *r) {
    return r->path ? r->path : "standard input";
}

static void add_notice(void *context, const char *warning) {
    const reading *r = context;
    char notice[2048];
    snprintf(notice, sizeof notice, "%.400s: %s", shown_path(r), warning);
    r->models->notify(notice);
    json_array_append_new(r->models->notices, printable_json(notice));
}

static bool can_read_meshes(reading *r) {
    const char *problem = mesh_prepare();
    if (problem && !r->models->told_of_library)
        model_warn(&r->model, NULL, "no mesh is drawn: %s", problem);
    r->models->told_of_library |= problem != NULL;
    return !problem;
}

/* Each mesh is read, or warned about, only once. With a `problem`, the file was not found. */
static size_t add_mesh(reading *r, const char *key, const char *name, const char *problem) {
    viewer_models *models = r->models;
    size_t number = name_table_find(&models->mesh_index, key);
    if (number != NO_MESH)
        return models->meshes.items[number].bytes ? number : NO_MESH;
    mesh_data data = {0};
    if (!problem && !mesh_import(key, name, &data))
        problem = data.problem;
    viewer_mesh mesh = {strdup(key), data.bytes, data.size};
    number = models->meshes.count;
    if (!mesh.key || !array_push(&models->meshes, mesh)) {
        free(mesh.key);
        free(mesh.bytes);
        problem = "out of memory";
    } else {
        (void)name_table_add(&models->mesh_index, mesh.key, number); /* or it is read again */
    }
    if (problem)
        model_warn(&r->model, NULL, "the mesh \"%.400s\" is not drawn: %s", name, problem);
    return problem ? NO_MESH : number;
}

static size_t find_mesh(reading *r, const char *filename) {
    if (!can_read_meshes(r))
        return NO_MESH;
    char path[PATH_MAX];
    const char *problem = urdf_find_resource(r->path, filename, path);
    return add_mesh(r, problem ? filename : path, filename, problem);
}

static json_t *visuals_json(reading *r) {
    static const char *const shapes[] = {
        [MODEL_BOX] = "box", [MODEL_CYLINDER] = "cylinder", [MODEL_SPHERE] = "sphere"};
    json_t *list = json_array();
    for (size_t i = 0; i < r->visuals.shapes.count; i++) {
        const model_visual *visual = &r->visuals.shapes.items[i];
        size_t mesh = visual->shape == MODEL_MESH ? find_mesh(r, visual->filename) : 0;
        if (mesh == NO_MESH)
            continue;
        const double *s = visual->scale, *c = visual->colour;
        ftree_affine matrix =
            ftree_affine_compose(ftree_affine_from_pose(visual->origin),
                                 ftree_affine_scale((ftree_vec3){s[0], s[1], s[2]}));
        json_t *shape = visual->shape == MODEL_MESH ? json_integer((json_int_t)mesh)
                                                    : json_string(shapes[visual->shape]);
        json_t *colour = visual->has_colour ? json_pack("[ffff]", c[0], c[1], c[2], c[3]) : NULL;
        list =
            json_with_item(list, json_pack("{ss so so so*}", "frame", visual->frame, "shape", shape,
                                           "matrix", json_columns(matrix), "colour", colour));
    }
    return list;
}

/* A scene is its own mesh file. */
static json_t *scene_json(reading *r) {
    if (r->visuals.nodes.count == 0 || !can_read_meshes(r))
        return json_null();
    char path[PATH_MAX];
    bool found = r->path && realpath(r->path, path);
    size_t mesh = add_mesh(r, found ? path : shown_path(r), shown_path(r),
                           found ? NULL : "a scene must be given as a file");
    if (mesh == NO_MESH)
        return json_null();
    json_t *nodes = json_array();
    for (size_t i = 0; i < r->visuals.nodes.count; i++)
        nodes = json_with_item(nodes, json_string(r->visuals.nodes.items[i]));
    return json_pack("{sI so}", "mesh", (json_int_t)mesh, "nodes", nodes);
}

static bool add_file(reading *r) {
    if (r->visuals.shapes.count == 0 && r->visuals.nodes.count == 0)
        model_warn(&r->model, NULL, "it has nothing to draw");
    json_t *visuals = visuals_json(r), *scene = scene_json(r);
    json_t *file = json_pack("{so so so so}", "path", printable_json(shown_path(r)), "prefix",
                             printable_json(r->model.prefix ? r->model.prefix : ""), "visuals",
                             visuals, "scene", scene);
    return json_array_append_new(r->models->files, file) == 0 || model_out_of_memory(&r->model);
}

bool viewer_models_add(viewer_models *models, const char *path, const char *prefix,
                       ftree_error *error) {
    if (!models->files) {
        models->files = json_array();
        models->notices = json_array();
    }
    reading r = {models, path, {.prefix = prefix, .warn = add_notice, .context = &r}, {{0}, {0}}};
    bool added = model_read_file(&r.model, (model_file){.path = path, .visuals = &r.visuals}) &&
                 add_file(&r);
    if (!added)
        viewer_fail(error, FTREE_INVALID, "%s: %s", shown_path(&r), r.model.problem);
    free(r.visuals.shapes.items);
    free(r.visuals.nodes.items);
    model_clear(&r.model);
    return added;
}

void viewer_models_clear(viewer_models *models) {
    json_decref(models->files);
    json_decref(models->notices);
    name_table_clear(&models->mesh_index);
    for (size_t i = 0; i < models->meshes.count; i++) {
        free(models->meshes.items[i].key);
        free(models->meshes.items[i].bytes);
    }
    free(models->meshes.items);
}

static json_t *list_or_empty(json_t *list) {
    return list ? json_incref(list) : json_array();
}

viewer_reply viewer_describe_models(const viewer_models *models, bool can_edit) {
    return viewer_json(json_pack("{so so sb}", "files", list_or_empty(models->files), "notices",
                                 list_or_empty(models->notices), "edit", can_edit));
}

viewer_reply viewer_mesh_reply(const viewer_models *models, int64_t number) {
    bool exists = number >= 0 && (uint64_t)number < models->meshes.count;
    viewer_mesh mesh = exists ? models->meshes.items[number] : (viewer_mesh){0};
    viewer_reply reply = viewer_binary(mesh.bytes, mesh.size);
    reply.is_borrowed = true;
    return reply;
}
