#include "client/apps/cli/forest.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/warnings.h"
#include "client/formats/text/escape.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    MAX_NAME_WIDTH = 40,
    HEADING_LINES = 2
};

typedef struct row {
    const ftree_frame_info *info;
    bool silent, contested;
    size_t others; /* how many other warnings it has */
} row;

typedef struct table {
    row *rows; /* flagged ones first, so that a short terminal shows them */
    size_t count, silent, contested, others;
    size_t name_width;
} table;

/* The daemon decides, unless the user has given a bound. */
static bool is_silent(const ftree_frame_info *info, double max_age) {
    if (max_age == 0)
        return cli_has_warning(info, "silent");
    if (info->frame.kind == FTREE_DYNAMIC && info->frame.rest == FTREE_REST_STATIC)
        return false; /* It was reparented, and counts as static. */
    return info->samples == 0 || info->restored || info->age < 0 || info->age > max_age;
}

static bool is_other_warning(const char *code) {
    return strcmp(code, "silent") != 0 && strcmp(code, "two_publishers") != 0;
}

static row make_row(const ftree_frame_info *info, double max_age) {
    row made = {info, is_silent(info, max_age), cli_has_warning(info, "two_publishers"), 0};
    for (size_t i = 0; i < info->warning_count; i++)
        made.others += is_other_warning(info->warnings[i].code);
    return made;
}

static int rank(const row *next) {
    return 4 * next->contested + 2 * (next->others > 0) + next->silent;
}

static int compare_rows(const void *left, const void *right) {
    const row *a = left, *b = right;
    int order = rank(b) - rank(a);
    return order ? order : strcmp(a->info->frame.name, b->info->frame.name);
}

static table make_table(const cli_forest *forest, double max_age) {
    table result = {.rows = cli_allocate(forest->count, sizeof(row)),
                    .name_width = strlen("FRAME")};
    for (size_t i = 0; i < forest->count; i++) {
        const ftree_frame_info *info = &forest->frames[i].info;
        if (!cli_frame_moves(info))
            continue;
        row next = make_row(info, max_age);
        result.rows[result.count++] = next;
        result.silent += next.silent;
        result.contested += next.contested;
        result.others += next.others;
        size_t width = text_safe_width(info->frame.name);
        if (width > result.name_width && width <= MAX_NAME_WIDTH)
            result.name_width = width;
    }
    qsort(result.rows, result.count, sizeof(row), compare_rows);
    return result;
}

static void put_json(const table *shown) {
    fputs("{\"frames\":[", stdout);
    for (size_t i = 0; i < shown->count; i++) {
        const row *next = &shown->rows[i];
        fputs(i ? "," : "", stdout);
        cli_json_open();
        cli_json_text("frame", next->info->frame.name);
        cli_json_text("kind", ftree_kind_name(next->info->frame.kind));
        cli_json_activity(next->info);
        cli_json_bool("silent", next->silent);
        cli_json_bool("contested", next->contested);
        cli_json_close();
    }
    puts("]}");
}

static const char *state_of(const row *next) {
    static const char *const states[] = {"ok", "SILENT", "CONTESTED", "SILENT,CONTESTED"};
    int state = 2 * next->contested + next->silent;
    return state == 0 && next->others > 0 ? "WARNING" : states[state];
}

static void put_other_warnings(const ftree_frame_info *info) {
    for (size_t i = 0; i < info->warning_count; i++) {
        if (is_other_warning(info->warnings[i].code)) {
            fputs("  [", stdout);
            text_put_safe(stdout, info->warnings[i].code);
            putchar(']');
        }
    }
}

static void put_row(const row *next, size_t name_width) {
    const ftree_frame_info *info = next->info;
    char rate[TEXT_NUMBER_SIZE] = "-", age[TEXT_NUMBER_SIZE] = "-";
    if (info->rate > 0)
        snprintf(rate, sizeof rate, "%.4g Hz", info->rate);
    if (info->age >= 0)
        cli_format_duration(info->age, age);
    cli_put_padded(info->frame.name, name_width);
    printf("  %-7s  %9s  %8s  %-9s  %s", ftree_kind_name(info->frame.kind), rate, age,
           state_of(next), info->publisher_count ? "" : "-");
    for (size_t i = 0; i < info->publisher_count; i++) {
        fputs(i ? ", " : "", stdout);
        text_put_safe(stdout, info->publishers[i]);
    }
    put_other_warnings(info);
    putchar('\n');
}

/* Returns how many rows fit on the terminal, leaving room for a last line and the cursor. */
static size_t screen_rows(void) {
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_row <= HEADING_LINES + 2)
        return SIZE_MAX;
    return size.ws_row - HEADING_LINES - 2U;
}

static void put_text(const table *shown, bool redraw) {
    size_t room = redraw ? screen_rows() : SIZE_MAX;
    fputs(redraw ? "\033[H\033[J" : "", stdout);
    printf("%zu moving, %zu silent, %zu contested", shown->count, shown->silent, shown->contested);
    if (shown->others > 0)
        printf(", %zu other warning%s", shown->others, shown->others == 1 ? "" : "s");
    puts(redraw ? "  (Ctrl-C ends)" : "");
    cli_put_padded("FRAME", shown->name_width);
    printf("  %-7s  %9s  %8s  %-9s  %s\n", "KIND", "RATE", "AGE", "STATE", "PUBLISHERS");
    for (size_t i = 0; i < shown->count && i < room; i++)
        put_row(&shown->rows[i], shown->name_width);
    if (shown->count > room)
        printf("and %zu more\n", shown->count - room);
}

static ftree_status refresh(const cli_args *args, bool redraw, ftree_error *error) {
    cli_forest forest;
    if (cli_forest_fetch(args->client, &forest, error) != FTREE_OK)
        return error->status;
    table shown = make_table(&forest, cli_number(args, "max-age", 0));
    if (cli_has(args, "json"))
        put_json(&shown);
    else
        put_text(&shown, redraw);
    free(shown.rows);
    cli_forest_free(&forest);
    return FTREE_OK;
}

static int run(const cli_args *args) {
    double count = cli_number(args, "count", INFINITY);
    const char *terminal = getenv("TERM");
    bool redraw = count > 1 && isatty(STDOUT_FILENO) && terminal && strcmp(terminal, "dumb") != 0;
    bool lost = false;
    cli_catch_stop();
    for (uint64_t shown = 0; !cli_stopped(); cli_sleep(cli_number(args, "interval", 1))) {
        ftree_error error;
        bool was_lost = lost;
        lost = refresh(args, redraw, &error) != FTREE_OK;
        if (lost && (shown == 0 || error.status == FTREE_DENIED))
            return cli_report(&error);
        if (lost && !was_lost)
            cli_note("%s; trying again", error.message);
        if (shown == 0)
            cli_report_old_daemon(args->client);
        shown += !lost;
        if (!cli_flush() || (double)shown >= count)
            break;
    }
    return CLI_DONE;
}

static const cli_option options[] = {
    {.name = "interval",
     .type = CLI_POSITIVE,
     .values = "SECONDS",
     .help = "the time between tables (default 1)"},
    {.name = "count",
     .letter = 'n',
     .type = CLI_COUNT,
     .values = "N",
     .help = "stop after this many tables"},
    {.name = "max-age",
     .type = CLI_POSITIVE,
     .values = "SECONDS",
     .help = "call a frame silent after this long without a sample (default: the daemon "
             "decides)"},
    CLI_JSON_OPTION,
    {0},
};

const cli_command cli_top_command = {
    .name = "top",
    .summary = "Show a live table of rates, ages and publishers",
    .description = "Lists the moving frames, with the flagged ones first. SILENT means that no "
                   "sample has arrived lately. CONTESTED means that two or more publishers are "
                   "writing to the frame. The daemon's other warnings follow in brackets, and "
                   "'frametree check' explains them all. Ctrl-C ends it.",
    .example = "frametree top\nframetree top --count 1 --json",
    .options = {options},
    .run = run,
};
