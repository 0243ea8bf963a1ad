#include "client/apps/cli/commands.h"

#include <string.h>

extern const cli_command cli_load_command, cli_set_command, cli_publish_command, cli_joints_command,
    cli_reparent_command, cli_remove_command, cli_clear_history_command, cli_play_command,
    cli_lookup_command, cli_world_command, cli_transform_command, cli_trajectory_command,
    cli_velocity_command, cli_watch_command, cli_tree_command, cli_top_command, cli_check_command,
    cli_view_command, cli_info_command, cli_export_command, cli_convert_command, cli_help_command,
    cli_completion_command;
extern const cli_command cli_update_command, cli_attach_command, cli_lock_command,
    cli_unlock_command, cli_log_command, cli_undo_command, cli_record_command, cli_metrics_command;

const cli_command *const cli_commands[] = {
    &cli_load_command,          &cli_set_command,
    &cli_update_command,        &cli_attach_command,
    &cli_publish_command,       &cli_joints_command,
    &cli_reparent_command,      &cli_remove_command,
    &cli_lock_command,          &cli_unlock_command,
    &cli_log_command,           &cli_undo_command,
    &cli_clear_history_command, &cli_play_command,
    &cli_record_command,        &cli_lookup_command,
    &cli_world_command,         &cli_transform_command,
    &cli_trajectory_command,    &cli_velocity_command,
    &cli_watch_command,         &cli_tree_command,
    &cli_top_command,           &cli_check_command,
    &cli_view_command,          &cli_info_command,
    &cli_metrics_command,       &cli_export_command,
    &cli_convert_command,       &cli_help_command,
    &cli_completion_command,    NULL,
};

const cli_option cli_global_options[] = {
    {.name = "server",
     .letter = 's',
     .type = CLI_TEXT,
     .values = "ADDRESS",
     .help =
         "the daemon: HOST:PORT, [IPV6]:PORT, tls:HOST:PORT or unix:PATH (default 127.0.0.1:7311)"},
    {.name = "token-file",
     .type = CLI_PATH,
     .values = "FILE",
     .help = "read the access token from this file"},
    {.name = "tls-ca",
     .type = CLI_PATH,
     .values = "FILE",
     .help = "for a tls: address, trust these certificates instead of the system's"},
    {.name = "name",
     .type = CLI_TEXT,
     .values = "NAME",
     .help = "the name to show in tree, top and the log of edits"},
    {.name = "reply-timeout",
     .type = CLI_POSITIVE,
     .values = "SECONDS",
     .help = "wait this long for a silent daemon (default: until it seems frozen)"},
    {.name = "help", .letter = 'h', .help = "show help and examples"},
    {.name = "version", .help = "show the version"},
    {0},
};

bool cli_is_typo(const char *typed, const char *known) {
    size_t same = 0;
    while (typed[same] && typed[same] == known[same])
        same++;
    typed += same;
    known += same;
    if (!*typed || !*known)
        return same >= 3;
    bool swapped =
        typed[0] == known[1] && typed[1] == known[0] && strcmp(typed + 2, known + 2) == 0;
    return swapped || strcmp(typed + 1, known + 1) == 0 || strcmp(typed + 1, known) == 0 ||
           strcmp(typed, known + 1) == 0;
}

const cli_command *cli_find_command(const char *name) {
    const char *suggestion = NULL;
    for (const cli_command *const *command = cli_commands; *command; command++) {
        if (strcmp(name, (*command)->name) == 0)
            return *command;
        if (!suggestion && cli_is_typo(name, (*command)->name))
            suggestion = (*command)->name;
    }
    if (suggestion)
        cli_usage(NULL, "there is no command '%s'; did you mean '%s'?", name, suggestion);
    else
        cli_usage(NULL, "there is no command '%s'", name);
    return NULL;
}
