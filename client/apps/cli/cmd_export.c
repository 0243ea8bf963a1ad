#include "client/apps/cli/cli.h"
#include "client/formats/models/daemon.h"
#include "client/formats/models/export/export.h"

enum {
    ATTEMPTS = 3
};

static int run(const cli_args *args) {
    model m = {0};
    /* Another client's writes can make the listing inconsistent, and `load` would refuse such a
     * file. So it is validated, and fetched again if necessary. */
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        ftree_error error;
        bool fetched = model_fetch(&m, args->client, &error) == FTREE_OK;
        bool written = fetched && model_validate(&m) && export_write(&m, stdout);
        model_clear(&m);
        if (!fetched)
            return cli_report(&error);
        if (written)
            return CLI_DONE;
    }
    return cli_fail("the frames kept changing while they were read: %s", m.problem);
}

static const cli_option export_options[] = {
    {.name = "json", .type = CLI_FLAG, .help = "has no effect, because an export is always JSON"},
    {0}};

const cli_command cli_export_command = {
    .name = "export",
    .summary = "Print every frame's definition as JSON, which load reads back",
    .description = "It holds roots, transforms, rest poses and joints. It holds no samples and no "
                   "joint positions.",
    .example = "frametree export > cell.json",
    .options = {export_options},
    .run = run,
};
