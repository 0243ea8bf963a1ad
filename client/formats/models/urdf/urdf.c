#include "client/formats/models/urdf/urdf.h"

#include "client/formats/models/common/decode.h"
#include "client/formats/models/urdf/joint.h"
#include "client/formats/models/urdf/preprocess.h"
#include "client/formats/models/urdf/version.h"
#include "client/formats/models/urdf/xacro.h"

#include <expat.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct reader {
    model *model;
    XML_Parser parser;
    bool failed;
    size_t depth; /* of open elements; 1 within <robot> */
    unsigned long minor_version;
    const char *leftover, *leftover_place; /* the first xacro element that was ignored */
    bool in_joint;
    urdf_joint joint;
    name_table joints; /* of every type, to the index of their frames */
    model links;       /* as they are declared */
} reader;

static size_t current_line(const reader *r) {
    return XML_GetCurrentLineNumber(r->parser);
}

static bool read_link(reader *r, const urdf_element *element) {
    model *m = r->model;
    const char *place = model_printf(m, "line %zu", element->line);
    const char *name = place ? urdf_name(m, place, element, "name") : NULL;
    if (!name)
        return false;
    return model_add(&r->links, place, &(ftree_frame){.name = name, .kind = FTREE_ROOT}) ||
           model_fail(m, NULL, "%s", r->links.problem);
}

static bool end_joint(reader *r) {
    model *m = r->model;
    const char *name = r->joint.frame.joint.name;
    size_t first = name_table_find(&r->joints, name);
    if (first != MODEL_NONE)
        return model_fail(m, r->joint.place, "another joint has that name (%s)",
                          m->entries[first].place);
    return urdf_joint_end(m, &r->joint) &&
           (name_table_add(&r->joints, name, m->count - 1) || model_out_of_memory(m));
}

static bool read_robot(reader *r, const urdf_element *element) {
    char place[32];
    snprintf(place, sizeof place, "line %zu", element->line);
    if (strcmp(element->name, "robot") != 0)
        return model_fail(r->model, place,
                          "this is not URDF: its top element is <%.100s>, not <robot>",
                          element->name);
    return urdf_read_version(r->model, place, urdf_attribute(element, "version"),
                             &r->minor_version);
}

static bool read_xacro(reader *r, const urdf_element *element) {
    const char *place = model_printf(r->model, "line %zu", element->line);
    if (!place)
        return false;
    if (r->in_joint || !xacro_is_leftover(element->name, element->attributes))
        return xacro_refuse(r->model, place, element->name);
    model_warn(r->model, place, "the leftover <%.200s> is ignored, as in ROS", element->name);
    if (!r->leftover) {
        r->leftover = model_printf(r->model, "%s", element->name);
        r->leftover_place = place;
    }
    return r->leftover != NULL;
}

/* Only the children of <robot> and of its joints affect a pose. Everything else is ignored,
 * including a <joint> inside <transmission> or <gazebo>. */
static bool read_element(reader *r, const urdf_element *element) {
    if (r->depth == 0)
        return read_robot(r, element);
    if (r->in_joint && r->depth == 3)
        urdf_joint_child_content(r->model, &r->joint, element->line);
    if (r->depth > (r->in_joint ? 2 : 1))
        return true;
    if (xacro_is_element(element->name))
        return read_xacro(r, element);
    if (r->in_joint)
        return urdf_joint_child(r->model, &r->joint, element);
    if (strcmp(element->name, "link") == 0)
        return read_link(r, element);
    r->in_joint = strcmp(element->name, "joint") == 0;
    return !r->in_joint || urdf_joint_begin(r->model, &r->joint, element);
}

static void stop(reader *r) {
    r->failed = true;
    XML_StopParser(r->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes) {
    reader *r = context;
    if (!r->failed &&
        !read_element(r, &(urdf_element){name, attributes, current_line(r), r->minor_version}))
        stop(r);
    r->depth++;
}

static void on_text(void *context, const char *text, int length) {
    reader *r = context;
    for (int i = 0; i < length && r->in_joint && r->depth == 3 && !r->failed; i++)
        if (!strchr(" \t\r\n", text[i]))
            urdf_joint_child_content(r->model, &r->joint, current_line(r));
}

static void on_end(void *context, const char *name) {
    (void)name;
    reader *r = context;
    if (--r->depth != 1 || !r->in_joint || r->failed)
        return;
    r->in_joint = false;
    if (!end_joint(r))
        stop(r);
}

/* Refuses an external entity. Expat would skip it silently, and part of the robot would be lost. */
static void on_entity(void *context, const char *name, int is_parameter, const char *value,
                      int length, const char *base, const char *system_id, const char *public_id,
                      const char *notation) {
    (void)is_parameter, (void)value, (void)length, (void)base, (void)public_id, (void)notation;
    reader *r = context;
    if (!system_id || r->failed)
        return;
    model_fail(r->model, NULL,
               "line %zu: \"%.200s\" is an external entity, and those are never read; put its text "
               "into the file",
               current_line(r), name);
    stop(r);
}

static int on_external_declarations(void *context) {
    reader *r = context;
    model_fail(r->model, NULL,
               "line %zu: the DOCTYPE relies on external declarations, which are never read",
               current_line(r));
    r->failed = true;
    return XML_STATUS_ERROR;
}

static bool is_continuation_byte(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* Expat's message seldom says what to correct, so this quotes the text around the error too. */
static bool refuse_xml(reader *r, const char *text) {
    enum {
        CONTEXT = 30
    };
    char place[FTREE_NAME_MAX + 64];
    if (r->in_joint)
        snprintf(place, sizeof place, "line %zu, joint \"%s\"", current_line(r), r->joint.name);
    else
        snprintf(place, sizeof place, "line %zu", current_line(r));
    enum XML_Error code = XML_GetErrorCode(r->parser);
    if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN)
        return model_fail(r->model, place, "bad XML: the file ends before </robot>");

    XML_Index index = XML_GetCurrentByteIndex(r->parser);
    const char *fault = text + (index > 0 ? index : 0), *from = fault, *to = fault;
    while (from > text && !strchr("\r\n", from[-1]) &&
           (fault - from < CONTEXT || is_continuation_byte(*from)))
        from--;
    while (*to && !strchr("\r\n", *to) && (to - fault < CONTEXT || is_continuation_byte(*to)))
        to++;
    while (from < to && (*from == ' ' || *from == '\t'))
        from++;
    return model_fail(r->model, place, "bad XML: %s, near: %.*s", XML_ErrorString(code),
                      (int)(to - from), from);
}

static bool parse(reader *r, const char *text) {
    size_t length = strlen(text);
    if (length > INT_MAX / 2)
        return model_fail(r->model, NULL, "a URDF file may hold at most 1 GiB");
    XML_SetUserData(r->parser, r);
    XML_SetElementHandler(r->parser, on_start, on_end);
    XML_SetCharacterDataHandler(r->parser, on_text);
    XML_SetEntityDeclHandler(r->parser, on_entity);
    XML_SetNotStandaloneHandler(r->parser, on_external_declarations);
    if (XML_Parse(r->parser, text, (int)length, XML_TRUE) == XML_STATUS_OK || r->failed)
        return !r->failed;
    return refuse_xml(r, text);
}

/* Adds a link that is no joint's child. A second one is most often a misspelt name. */
static bool add_root(model *m, size_t joint_count, const char *place, const char *name) {
    if (model_find(m, name))
        return true;
    if (m->count > joint_count)
        return model_fail(m, place,
                          "two root links: no joint has \"%s\" as its child, nor \"%s\" (%s), and "
                          "a robot is one tree",
                          name, m->entries[joint_count].frame.name, m->entries[joint_count].place);
    return model_add(m, place, &(ftree_frame){.name = name, .kind = FTREE_ROOT});
}

/* True if the links are all declared and form one tree, so that no macro needs to add any. */
static bool is_complete(const reader *r) {
    const model *m = r->model;
    for (size_t i = 0; i < m->count; i++) {
        const ftree_frame *frame = &m->entries[i].frame;
        if (!model_find(&r->links, frame->name) || !model_find(&r->links, frame->parent) ||
            (frame->joint.mimic && name_table_find(&r->joints, frame->joint.mimic) == MODEL_NONE))
            return false;
    }
    return r->links.count == m->count + 1;
}

static bool join_links(reader *r) {
    model *m = r->model;
    if (r->leftover && !is_complete(r))
        return xacro_refuse(m, r->leftover_place, r->leftover);
    size_t joint_count = m->count;
    if (r->links.count == 0)
        return model_fail(m, NULL, "the robot has no <link>");
    for (size_t i = 0; i < joint_count; i++) {
        const char *place = m->entries[i].place, *child = m->entries[i].frame.name;
        const char *parent = m->entries[i].frame.parent;
        if (!model_find(&r->links, child))
            model_warn(m, place, "the child link \"%s\" is not declared", child);
        if (model_find(&r->links, parent) || model_find(m, parent))
            continue;
        model_warn(m, place, "the parent link \"%s\" is not declared", parent);
        if (!add_root(m, joint_count, place, parent))
            return false;
    }
    for (size_t i = 0; i < r->links.count; i++)
        if (!add_root(m, joint_count, r->links.entries[i].place, r->links.entries[i].frame.name))
            return false;
    return true;
}

/* People lock a gripper by making its leading joint fixed. The joints that mimic it then become
 * independent. */
static void detach_mimics_of_fixed_joints(const reader *r) {
    model *m = r->model;
    for (size_t i = 0; i < m->count; i++) {
        ftree_joint *joint = &m->entries[i].frame.joint;
        size_t leader = joint->mimic ? name_table_find(&r->joints, joint->mimic) : MODEL_NONE;
        if (leader == MODEL_NONE || m->entries[leader].frame.kind == FTREE_JOINT)
            continue;
        model_warn(m, m->entries[i].place,
                   "it mimics \"%s\", which has no position, so it must be driven itself",
                   joint->mimic);
        joint->mimic = NULL;
    }
}

bool urdf_recognise(const model_file *file) {
    return model_first_character(file->text) == '<';
}

bool urdf_read(model *m, const model_file *file) {
    char *xml = urdf_preprocess(m, file->text);
    if (!xml)
        return false;
    reader r = {.model = m, .parser = XML_ParserCreate("UTF-8")};
    bool read = r.parser ? parse(&r, xml) && join_links(&r) : model_out_of_memory(m);
    if (read)
        detach_mimics_of_fixed_joints(&r);
    XML_ParserFree(r.parser);
    name_table_clear(&r.joints);
    model_clear(&r.links);
    free(xml);
    return read && model_validate(m);
}
