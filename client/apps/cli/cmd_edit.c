/* The writes that take only names: remove and clear-history. */
#include "client/apps/cli/cli.h"

#include <stdio.h>

static int remove_frame(const cli_args *args) {
    size_t removed;
    ftree_error error;
    if (ftree_client_remove(args->client, args->operands[0], cli_has(args, "recursive"), &removed,
                            &error) != FTREE_OK)
        return cli_report(&error);
    printf("removed %zu frame%s\n", removed, removed == 1 ? "" : "s");
    return CLI_DONE;
}

static const cli_option remove_options[] = {
    {.name = "recursive", .letter = 'r', .help = "remove its descendants too"},
    {0},
};

const cli_command cli_remove_command = {
    .name = "remove",
    .operands = "FRAME",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Remove a frame",
    .example = "frametree remove cart --recursive",
    .options = {remove_options},
    .run = remove_frame,
};

static int clear_history(const cli_args *args) {
    size_t count = (size_t)args->operand_count;
    ftree_error error;
    ftree_status status =
        count ? ftree_client_clear_history(args->client, args->operands, count, &error)
              : ftree_client_clear_all_history(args->client, &error);
    return status == FTREE_OK ? CLI_DONE : cli_report(&error);
}

const cli_command cli_clear_history_command = {
    .name = "clear-history",
    .operands = "[FRAME...]",
    .max_operands = CLI_ANY,
    .summary = "Drop the samples of some frames, or of all",
    .description =
        "For a simulator that was reset, or a replay that starts again. The frames stay.",
    .example = "frametree clear-history",
    .run = clear_history,
};
