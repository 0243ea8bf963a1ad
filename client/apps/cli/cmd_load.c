#include "client/apps/cli/cli.h"
#include "client/formats/models/daemon.h"
#include "client/formats/models/decode.h"
#include "client/formats/models/export/export.h"
#include "client/formats/models/gltf/gltf.h"
#include "client/formats/models/urdf/urdf.h"
#include "client/formats/text/escape.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_WARNINGS = 20
};

typedef struct source {
    const char *path;  /* NULL for standard input */
    const char *shown; /* in messages */
    size_t warnings;
} source;

static void warn(void *context, const char *warning) {
    source *file = context;
    if (++file->warnings <= MAX_WARNINGS)
        cli_note("%s: warning: %s", file->shown, warning);
}

/* Reading and loading each have an allowance, so that a noisy file hides nothing of the load. */
static void end_warnings(source *file) {
    if (file->warnings > MAX_WARNINGS)
        cli_note("%s: and %zu more warnings", file->shown, file->warnings - MAX_WARNINGS);
    file->warnings = 0;
}

static char *read_bytes(model *m, const char *path, size_t *size) {
    FILE *in = path ? fopen(path, "rb") : stdin;
    if (!in) {
        model_fail(m, NULL, "%s", strerror(errno));
        return NULL;
    }
    char *bytes = NULL;
    size_t capacity = 0;
    do {
        bytes = cli_grow(bytes, *size, &capacity, 1);
        *size += fread(bytes + *size, 1, capacity - *size, in);
    } while (*size == capacity);
    if (ferror(in)) {
        model_fail(m, NULL, "%s", strerror(errno));
        free(bytes);
        bytes = NULL;
    }
    if (path)
        fclose(in);
    return bytes;
}

/* Files that get taken for a robot or a scene. */
static const char *known_mistake(const char *bytes, size_t size) {
    static const struct {
        const char *start, *advice;
    } mistakes[] = {
        {"\x89MCAP", "this is a recording: use frametree play"},
        {"#ROSBAG", "this is a recording: use frametree play"},
        {"SQLite format", "this is a database; if it is a recording, use frametree play"},
        {"\x1f\x8b", "this is compressed; run: zcat FILE | frametree load -"},
        {"PK\x03\x04", "this is a ZIP archive; unpack it first"},
        {"version https://git-lfs", "this is a Git LFS pointer, not the file; run: git lfs pull"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        size_t length = strlen(mistakes[i].start);
        if (size >= length && memcmp(bytes, mistakes[i].start, length) == 0)
            return mistakes[i].advice;
    }
    return NULL;
}

static char first_character(const char *text) {
    return text[strspn(text, " \t\r\n")];
}

static char *read_text(model *m, const char *path) {
    size_t size = 0;
    char *bytes = read_bytes(m, path, &size), *text = NULL;
    if (!bytes)
        return NULL;
    const char *advice = known_mistake(bytes, size);
    if (advice)
        model_fail(m, NULL, "%s", advice);
    else
        text = (glb_recognise(bytes, size) ? glb_decode : model_decode)(m, bytes, size);
    free(bytes);
    /* XML can declare its encoding, so its reader sees to that. */
    return text && first_character(text) == '{' ? model_to_utf8(m, text, "") : text;
}

/* The file's name, less its folder and its extension. */
static const char *stem(model *m, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return model_format(m, "%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)),
                        name);
}

static bool read_frames(model *m, const char *text, const char *path, const cli_args *args) {
    gltf_options scene = {.z_up = cli_has(args, "z-up"), .snap = cli_has(args, "snap")};
    char first = first_character(text);
    if (first == '\0')
        return model_fail(m, NULL, "it is empty");
    if (first == '{' && !export_recognise(text)) {
        scene.root = stem(m, path ? path : "");
        return scene.root && gltf_read(m, text, &scene);
    }
    if (first != '{' && first != '<')
        return model_fail(m, NULL, "this is not URDF, glTF or a frametree export");
    if (scene.z_up || scene.snap)
        return model_fail(m, NULL, "--%s is for glTF, which this is not",
                          scene.z_up ? "z-up" : "snap");
    return first == '<' ? urdf_read(m, text) : export_read(m, text);
}

static void print_removed(void *context, const char *name) {
    (void)context;
    fputs("removed ", stdout);
    text_put_safe(stdout, name);
    putchar('\n');
}

static void print_summary(const model *m) {
    size_t joints = 0, roots = 0;
    const char *root = NULL;
    for (size_t i = 0; i < m->count; i++) {
        const ftree_frame *frame = &m->entries[i].frame;
        joints += frame->kind == FTREE_JOINT;
        if (frame->kind == FTREE_ROOT && roots++ == 0)
            root = frame->name;
    }
    printf("loaded %zu frame%s", m->count, m->count == 1 ? "" : "s");
    if (joints > 0)
        printf(" (%zu joint%s)", joints, joints == 1 ? "" : "s");
    if (roots == 1) {
        fputs(" with the root ", stdout);
        text_put_safe(stdout, root);
    } else if (roots > 1) {
        printf(" in %zu trees", roots);
    }
    putchar('\n');
}

static int run(const cli_args *args) {
    const char *operand = args->operands[0];
    bool piped = strcmp(operand, "-") == 0;
    source file = {piped ? NULL : operand, piped ? "standard input" : operand, 0};
    model m = {.prefix = cli_text(args, "prefix", NULL), .warn = warn, .context = &file};
    model_load_options options = {.parent = cli_text(args, "parent", NULL),
                                  .replace = cli_has(args, "replace"),
                                  .on_removed = print_removed};

    char *text = read_text(&m, file.path);
    bool read = text && read_frames(&m, text, file.path, args);
    free(text);
    end_warnings(&file);

    int code = CLI_DONE;
    ftree_error error;
    if (!read)
        code = cli_fail("%s: %s", file.shown, m.problem);
    else if (model_load(&m, args->client, &options, &error) != FTREE_OK)
        code = cli_report_at(&error, "%s", file.shown);
    else
        print_summary(&m);
    end_warnings(&file);
    model_clear(&m);
    return code;
}

static const cli_option load_options[] = {
    {.name = "prefix",
     .type = CLI_TEXT,
     .values = "TEXT",
     .help = "put this before the name of every frame and joint"},
    {.name = "parent",
     .type = CLI_TEXT,
     .values = "FRAME",
     .help = "hang the file's root on this frame, unless it hangs there already"},
    {.name = "replace",
     .type = CLI_FLAG,
     .help = "also remove every frame below the file's root that the file does not name"},
    {.name = "z-up", .type = CLI_FLAG, .help = "turn a glTF scene so that its +y is the root's +z"},
    {.name = "snap",
     .type = CLI_FLAG,
     .help = "take the shear and scale that rounding left out of a glTF scene"},
    {0}};

const cli_command cli_load_command = {
    .name = "load",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .file_operands = true,
    .summary = "Load a URDF robot, a glTF scene or an export",
    .description = "The format is told by the content. FILE may be - for standard input. A file "
                   "with a fault changes nothing.\n"
                   "Loading a file again keeps the samples of the frames that have not changed, "
                   "and leaves its root on the frame that it hangs on.",
    .example = "frametree load arm.urdf\n"
               "xacro arm.urdf.xacro | frametree load - --prefix left/ --parent table\n"
               "frametree load kitchen.glb --z-up --parent map",
    .options = {load_options},
    .run = run,
};
