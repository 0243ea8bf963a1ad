#include "client/apps/cli/cli.h"
#include "client/apps/viewer/listener.h"
#include "client/apps/viewer/viewer.h"

#include <stdio.h>
#include <string.h>

static void warn(const char *notice) {
    cli_note("warning: %s", notice);
}

/* Returns the number of the --model that a --prefix belongs to, which may not exist. */
static int model_of_prefix(const cli_args *args, int prefix) {
    int position = cli_position_at(args, "prefix", prefix), before = 0;
    while (cli_text_at(args, "model", before) && cli_position_at(args, "model", before) < position)
        before++;
    bool prefixes_lead = cli_position_at(args, "prefix", 0) < cli_position_at(args, "model", 0);
    return prefixes_lead ? before : before - 1;
}

static bool prefixes_pair_up(const cli_args *args) {
    for (int i = 0, last = -1; cli_text_at(args, "prefix", i); i++) {
        int model = model_of_prefix(args, i);
        if (model == last || !cli_text_at(args, "model", model))
            return false;
        last = model;
    }
    return true;
}

static int read_models(const cli_args *args, viewer_models *models) {
    if (!prefixes_pair_up(args))
        return cli_usage(args, "put each --prefix after its own --model");
    const char *path;
    for (int i = 0, next = 0; (path = cli_text_at(args, "model", i)); i++) {
        bool has_prefix = cli_text_at(args, "prefix", next) && model_of_prefix(args, next) == i;
        const char *prefix = has_prefix ? cli_text_at(args, "prefix", next++) : NULL;
        ftree_error error;
        if (!viewer_models_add(models, strcmp(path, "-") == 0 ? NULL : path, prefix, &error))
            return cli_fail("%s", error.message);
    }
    return CLI_DONE;
}

static int serve(const cli_args *args, const viewer_models *models) {
    cli_catch_stop();
    viewer_options settings = {cli_text(args, "listen", NULL), args->connection, models,
                               cli_has(args, "edit")};
    ftree_error error;
    viewer *page = viewer_start(&settings, &error);
    if (!page)
        return error.status == FTREE_INVALID ? cli_usage(args, "--listen: %s", error.message)
                                             : cli_fail("%s", error.message);
    printf("viewing at %s\n", viewer_url(page));
    if (cli_flush()) {
        ftree_info info;
        if (ftree_client_info(args->client, &info, &error) != FTREE_OK && !cli_stopped())
            cli_note("%s; the page keeps trying", error.message);
        /* The sleeps are short because the signal may go to one of the viewer's threads, and then
         * does not wake this one. */
        while (!cli_stopped())
            cli_sleep(0.1);
    }
    viewer_stop(page);
    return CLI_DONE;
}

static int run(const cli_args *args) {
    viewer_models models = {.notify = warn};
    int code = read_models(args, &models);
    if (code == CLI_DONE)
        code = serve(args, &models);
    viewer_models_clear(&models);
    return code;
}

static const cli_option options[] = {
    {.name = "model",
     .type = CLI_PATH,
     .values = "FILE",
     .repeats = true,
     .help = "draw the visuals of this URDF or glTF file on its frames; may be repeated"},
    {.name = "prefix",
     .type = CLI_TEXT,
     .values = "TEXT",
     .repeats = true,
     .help = "the prefix that the preceding --model was loaded with"},
    {.name = "edit", .type = CLI_FLAG, .help = "let the page's sliders set joints in the daemon"},
    {.name = "listen",
     .type = CLI_TEXT,
     .values = "HOST:PORT",
     .help = "where to serve the page; port 0 picks a free one (default " VIEWER_DEFAULT_LISTEN
             ", or a free port if that is taken)"},
    {0},
};

const cli_command cli_view_command = {
    .name = "view",
    .summary = "Show the tree, its robots and its past in a browser",
    .description =
        "Prints the page's URL as the last word of its first line, and serves it until Ctrl-C. "
        "Without --edit the page is read-only.\n"
        "--model only draws a file's shapes. To create its frames, also give the file to frametree "
        "load. Meshes may be STL, COLLADA, OBJ or glTF, and need the assimp library. A package:// "
        "path is searched for in the folders above the file, and then in AMENT_PREFIX_PATH, "
        "COLCON_PREFIX_PATH, ROS_PACKAGE_PATH and CMAKE_PREFIX_PATH. A mesh that cannot be read is "
        "skipped with a warning.\n"
        "With --edit, a token, a Unix socket, or a listener beyond loopback, the URL holds a "
        "random key. Whoever has the URL can read the tree, and with --edit can set its joints.",
    .example = "frametree view --model arm.urdf --edit\n"
               "frametree view --model arm.urdf --prefix left/ --model kitchen.glb\n"
               "frametree view --listen 0.0.0.0:7312",
    .options = {options},
    .run = run,
};
