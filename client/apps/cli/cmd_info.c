#include "client/apps/cli/print.h"
#include "client/formats/text/escape.h"

#include <inttypes.h>

typedef struct counter {
    const char *key;
    size_t offset; /* of a uint64_t */
} counter;

#define COUNTER(type, member)                                                                      \
    { #member, offsetof(type, member) }

static const counter counters[] = {
    COUNTER(ftree_info, protocol),
    COUNTER(ftree_info, frames),
    COUNTER(ftree_info, connections),
    COUNTER(ftree_info, waits),
    COUNTER(ftree_info, subscriptions),
    COUNTER(ftree_info, history_bytes),
    COUNTER(ftree_info, buffer_bytes),
    COUNTER(ftree_info, past_bytes),
    COUNTER(ftree_info, keep_bytes),
    COUNTER(ftree_info, revision),
    COUNTER(ftree_info, commits),
    COUNTER(ftree_info, refused_notifications),
    {0},
};

static const counter limits[] = {
    COUNTER(ftree_limits, message_bytes), COUNTER(ftree_limits, nesting),
    COUNTER(ftree_limits, entries),       COUNTER(ftree_limits, samples),
    COUNTER(ftree_limits, links),         COUNTER(ftree_limits, frames),
    COUNTER(ftree_limits, history_bytes), COUNTER(ftree_limits, log_bytes),
    COUNTER(ftree_limits, connections),   COUNTER(ftree_limits, buffer_bytes),
    COUNTER(ftree_limits, waits),         COUNTER(ftree_limits, subscriptions),
    COUNTER(ftree_limits, unsent_bytes),  {0},
};

static uint64_t value_of(const void *record, const counter *member) {
    return *(const uint64_t *)((const char *)record + member->offset);
}

static void put_json(const ftree_info *info) {
    cli_json_open();
    cli_json_text("version", info->version);
    for (const counter *member = counters; member->key; member++)
        cli_json_count(member->key, value_of(info, member));
    cli_json_number("history", info->history);
    cli_json_number("keep", info->keep);
    cli_json_bool("past_failed", info->past_failed);
    cli_json_number("uptime", info->uptime);
    cli_json_bool("read_only", info->read_only);
    cli_json_text("storage_error", info->storage_error[0] ? info->storage_error : NULL);
    cli_json_key("limits");
    cli_json_open();
    for (const counter *member = limits; member->key; member++)
        cli_json_count(member->key, value_of(&info->limits, member));
    cli_json_close();
    cli_json_close();
    putchar('\n');
}

static void put_line(const char *key, const char *text) {
    printf("%-23s", key);
    text_put_safe(stdout, text);
    putchar('\n');
}

static void put_text(const ftree_info *info) {
    char text[TEXT_NUMBER_SIZE];
    put_line("version", info->version);
    put_line("uptime", cli_format_duration(info->uptime, text));
    put_line("history", cli_format_duration(info->history, text));
    put_line("keep", info->keep > 0 ? cli_format_duration(info->keep, text) : "off");
    put_line("access", info->read_only ? "read only" : "read and write");
    put_line("storage", info->storage_error[0] ? info->storage_error : "ok");
    for (const counter *member = counters; member->key; member++)
        printf("%-23s%" PRIu64 "\n", member->key, value_of(info, member));
    puts("limits");
    for (const counter *member = limits; member->key; member++)
        printf("  %-21s%" PRIu64 "\n", member->key, value_of(&info->limits, member));
}

static int run(const cli_args *args) {
    ftree_info info;
    ftree_error error;
    if (ftree_client_info(args->client, &info, &error) != FTREE_OK)
        return cli_report(&error);
    if (cli_has(args, "json"))
        put_json(&info);
    else
        put_text(&info);
    return CLI_DONE;
}

static const cli_option options[] = {CLI_JSON_OPTION, {0}};

const cli_command cli_info_command = {
    .name = "info",
    .summary = "Show the daemon's version, load, health and limits",
    .example = "frametree -s unix:/run/frametree.sock info",
    .options = {options},
    .run = run,
};
