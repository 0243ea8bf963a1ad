#include "client/apps/cli/cli.h"
#include "client/apps/viewer/listener.h"
#include "client/apps/viewer/viewer.h"

#include <stdio.h>

static int run(const cli_args *args) {
    cli_catch_stop();
    ftree_error error;
    viewer *page = viewer_start(cli_text(args, "listen", NULL), &args->connection, &error);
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

static const cli_option options[] = {
    {.name = "listen",
     .type = CLI_TEXT,
     .values = "HOST:PORT",
     .help = "where to serve the page; port 0 picks a free one (default " VIEWER_DEFAULT_LISTEN
             ", or a free port if that is taken)"},
    {0},
};

const cli_command cli_view_command = {
    .name = "view",
    .summary = "Serve a live 3D view of the tree to a browser",
    .description =
        "Prints the page's URL as the last word of its first line, and serves it until Ctrl-C. "
        "The page is read-only.\n"
        "With a token, a Unix socket, or a listener beyond loopback, the URL holds a random key. "
        "Whoever has the URL can read the tree.",
    .example = "frametree view\nframetree view --listen 0.0.0.0:7312",
    .options = {options},
    .run = run,
};
