/* The writes that take only names: remove, lock, unlock and clear-history. */
#include "client/apps/cli/edit.h"

#include <stdio.h>

static int remove_frames(const cli_args *args) {
    ftree_edit_options edit = cli_read_edit(args, cli_show_change_if_wanted);
    size_t removed;
    ftree_error error;
    if (ftree_client_remove_many(args->client, args->operands, (size_t)args->operand_count,
                                 cli_has(args, "recursive"), &edit, &removed, &error) != FTREE_OK)
        return cli_report(&error);
    if (!cli_wants_change(args))
        printf("removed %zu frame%s\n", removed, removed == 1 ? "" : "s");
    return CLI_DONE;
}

static const cli_option remove_options[] = {
    {.name = "recursive", .letter = 'r', .help = "remove their descendants too"},
    {0},
};

const cli_command cli_remove_command = {
    .name = "remove",
    .operands = "FRAME...",
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .summary = "Remove frames, in one write",
    .example = "frametree remove cart --recursive\nframetree remove cup saucer --dry-run",
    .options = {remove_options, cli_edit_options},
    .run = remove_frames,
};

static int lock(const cli_args *args) {
    ftree_edit_options edit = cli_read_edit(args, cli_show_change);
    ftree_error error;
    if (ftree_client_lock(args->client, args->operands, (size_t)args->operand_count, &edit,
                          &error) != FTREE_OK)
        return cli_report(&error);
    return CLI_DONE;
}

const cli_command cli_lock_command = {
    .name = "lock",
    .operands = "FRAME...",
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .summary = "Protect frames from being changed or removed",
    .description = "A locked frame still accepts samples, and a definition that changes nothing. "
                   "Locks survive restarts.",
    .example = "frametree lock camera lidar --note 'calibrated on the rig'",
    .options = {cli_edit_options},
    .run = lock,
};

static int unlock(const cli_args *args) {
    ftree_edit_options edit = cli_read_edit(args, cli_show_change);
    ftree_error error;
    if (ftree_client_unlock(args->client, args->operands, (size_t)args->operand_count, &edit,
                            &error) != FTREE_OK)
        return cli_report(&error);
    return CLI_DONE;
}

const cli_command cli_unlock_command = {
    .name = "unlock",
    .operands = "FRAME...",
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .summary = "Let locked frames be changed again",
    .example = "frametree unlock camera",
    .options = {cli_edit_options},
    .run = unlock,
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
    .description = "Use it when a simulator has been reset or a replay starts again. The frames "
                   "are not removed.",
    .example = "frametree clear-history",
    .run = clear_history,
};
