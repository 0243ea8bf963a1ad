#include "client/formats/models/urdf/urdf.h"

#include "client/formats/models/common/decode.h"
#include "client/formats/models/urdf/preprocess.h"
#include "client/formats/models/urdf/robot.h"
#include "client/formats/models/urdf/visual.h"

#include <expat.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct reader {
    model *model;
    XML_Parser parser;
    bool failed;
    urdf_robot robot;
    urdf_visuals visuals;
} reader;

/* Expat 2.9 added these functions, and deprecated the narrower ones. */
#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
#define XML_GetCurrentLineNumber64 XML_GetCurrentLineNumber
#define XML_GetCurrentByteIndex64 XML_GetCurrentByteIndex
#endif

static size_t current_line(const reader *r) {
    return (size_t)XML_GetCurrentLineNumber64(r->parser);
}

static void stop(reader *r) {
    r->failed = true;
    XML_StopParser(r->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes) {
    reader *r = context;
    urdf_element element = {name, attributes, current_line(r), r->robot.minor_version};
    if (!r->failed && !urdf_robot_start_element(&r->robot, &element))
        stop(r);
    if (!r->failed && r->visuals.out &&
        !urdf_visuals_start_element(&r->visuals, &element, r->robot.depth))
        stop(r);
    r->robot.depth++;
}

static void on_text(void *context, const char *text, int length) {
    reader *r = context;
    for (int i = 0; i < length && r->robot.in_joint && r->robot.depth == 3 && !r->failed; i++)
        if (!strchr(" \t\r\n", text[i]))
            urdf_joint_child_content(r->model, &r->robot.joint, current_line(r));
}

static void on_end(void *context, const char *name) {
    (void)name;
    reader *r = context;
    r->robot.depth--;
    if (!r->failed && !urdf_robot_end_element(&r->robot))
        stop(r);
    if (!r->failed && r->visuals.out && !urdf_visuals_end_element(&r->visuals, r->robot.depth))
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
    if (r->robot.in_joint)
        snprintf(place, sizeof place, "line %zu, joint \"%s\"", current_line(r),
                 r->robot.joint.name);
    else
        snprintf(place, sizeof place, "line %zu", current_line(r));
    enum XML_Error code = XML_GetErrorCode(r->parser);
    if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN)
        return model_fail(r->model, place, "bad XML: the file ends before </robot>");

    int64_t index = XML_GetCurrentByteIndex64(r->parser);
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

bool urdf_recognise(const model_file *file) {
    return model_first_character(file->text) == '<';
}

bool urdf_read(model *m, const model_file *file) {
    char *xml = urdf_preprocess(m, file->text);
    if (!xml)
        return false;
    reader r = {.model = m,
                .parser = XML_ParserCreate("UTF-8"),
                .robot.model = m,
                .visuals = {.model = m, .out = file->visuals}};
    bool read = r.parser ? parse(&r, xml) && urdf_robot_finish(&r.robot) : model_out_of_memory(m);
    if (read && file->visuals)
        urdf_visuals_finish(&r.visuals);
    XML_ParserFree(r.parser);
    urdf_visuals_clear(&r.visuals);
    urdf_robot_clear(&r.robot);
    free(xml);
    return read && model_validate(m);
}
