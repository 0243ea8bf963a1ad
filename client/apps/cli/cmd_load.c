#include "client/apps/cli/edit.h"
#include "client/formats/models/daemon.h"
#include "client/formats/models/formats.h"
#include "client/formats/text/escape.h"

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

/* Reading and loading each get MAX_WARNINGS, so that many warnings about the file cannot hide those
 * about the load. */
static void end_warnings(source *file) {
    if (file->warnings > MAX_WARNINGS)
        cli_note("%s: and %zu more warnings", file->shown, file->warnings - MAX_WARNINGS);
    file->warnings = 0;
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
    if (m->animation_count > 0)
        cli_note("the file has %zu animation%s; use frametree play to play one", m->animation_count,
                 m->animation_count == 1 ? "" : "s");
}

static void on_change(void *args, const ftree_change *change) {
    if (cli_has(args, "json") && !cli_has(args, "dry-run"))
        cli_show_change(args, change);
    cli_tell_overwritten(args, change);
}

static int run(const cli_args *args) {
    const char *operand = args->operands[0];
    bool piped = strcmp(operand, "-") == 0;
    source file = {piped ? NULL : operand, piped ? "standard input" : operand, 0};
    model m = {.prefix = cli_text(args, "prefix", NULL), .warn = warn, .context = &file};
    ftree_edit_options edit = cli_read_edit(args, on_change);
    model_load_options options = {.parent = cli_text(args, "parent", NULL),
                                  .replace = cli_has(args, "replace"),
                                  .on_removed = cli_wants_change(args) ? NULL : print_removed,
                                  .edit = &edit};

    bool read = model_read_file(&m, (model_file){.path = file.path,
                                                 .z_up = cli_has(args, "z-up"),
                                                 .snap = cli_has(args, "snap")});
    end_warnings(&file);

    int code = CLI_DONE;
    ftree_error error;
    if (!read)
        code = cli_fail("%s: %s", file.shown, m.problem);
    else if (model_load(&m, args->client, &options, &error) != FTREE_OK)
        code = cli_report_at(&error, "%s", file.shown);
    else if (!cli_wants_change(args))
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
     .help = "attach the file's root to this frame, unless it is already attached there"},
    {.name = "replace",
     .type = CLI_FLAG,
     .help = "also remove every frame below the file's root that is not in the file"},
    {.name = "z-up", .type = CLI_FLAG, .help = "turn a glTF scene so that its +y is the root's +z"},
    {.name = "snap",
     .type = CLI_FLAG,
     .help = "remove the tiny shear and scale that rounding causes in a glTF scene"},
    {0}};

const cli_command cli_load_command = {
    .name = "load",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .file_operands = true,
    .summary = "Load a URDF robot, a glTF scene or an export",
    .description = "The format is detected from the content. FILE may be - for standard input. If "
                   "the file has an error, nothing changes.\n"
                   "If you load a file again, unchanged frames keep their samples, and the root "
                   "stays attached to its parent. The command lists the existing frames that it "
                   "changed, and the revision to undo.",
    .example = "frametree load arm.urdf\n"
               "xacro arm.urdf.xacro | frametree load - --prefix left/ --parent table\n"
               "frametree load kitchen.glb --z-up --parent map",
    .options = {load_options, cli_edit_options},
    .run = run,
};
