#include "client/apps/cli/forest.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/warnings.h"
#include "client/formats/text/escape.h"

#include <stdlib.h>
#include <string.h>

typedef struct finding {
    const char *frame;
    ftree_warning warning;
} finding;

/* The findings are sorted by code and then by frame, so that each code's advice is given once. */
typedef struct report {
    finding *items;
    size_t count, capacity;
    size_t moving;
    char (*owners)[FTREE_NAME_MAX + 1]; /* the names of the silent ones */
    size_t owner_count, owner_capacity;
} report;

static const char OWNER_ADVICE[] =
    "Check that the owner is running, and that frametree-fleet at both ends reaches the broker.";

static int compare_findings(const void *left, const void *right) {
    const finding *a = left, *b = right;
    int order = strcmp(a->warning.code, b->warning.code);
    return order ? order : strcmp(a->frame, b->frame);
}

/* An imported frame is named OWNER/frame. The owner is silent if some of its frames are, and none
 * is getting samples. */
static void find_silent_owners(const cli_forest *forest, report *made) {
    for (size_t first = 0, end; first < forest->count; first = end) {
        const char *name = forest->frames[first].info.frame.name;
        size_t length = strcspn(name, "/") + 1;
        bool has_silent = false, has_live = false;
        for (end = first;
             end < forest->count && strncmp(forest->frames[end].info.frame.name, name, length) == 0;
             end++) {
            const ftree_frame_info *info = &forest->frames[end].info;
            if (!info->frame.imported || !cli_frame_moves(info))
                continue;
            bool is_silent = cli_has_warning(info, "silent");
            has_silent |= is_silent;
            has_live |= info->samples > 0 && !is_silent;
        }
        if (!has_silent || has_live || name[length - 1] != '/')
            continue;
        made->owners =
            cli_grow(made->owners, made->owner_count, &made->owner_capacity, sizeof *made->owners);
        snprintf(made->owners[made->owner_count++], length, "%s", name);
    }
}

static report make_report(const cli_forest *forest) {
    report made = {0};
    find_silent_owners(forest, &made);
    for (size_t i = 0; i < forest->count; i++) {
        const ftree_frame_info *info = &forest->frames[i].info;
        made.moving += cli_frame_moves(info);
        for (size_t j = 0; j < info->warning_count; j++) {
            made.items = cli_grow(made.items, made.count, &made.capacity, sizeof *made.items);
            made.items[made.count++] = (finding){info->frame.name, info->warnings[j]};
        }
    }
    if (made.count > 0)
        qsort(made.items, made.count, sizeof *made.items, compare_findings);
    return made;
}

static bool is_last_of_its_code(const report *found, size_t at) {
    return at + 1 == found->count ||
           strcmp(found->items[at].warning.code, found->items[at + 1].warning.code) != 0;
}

static void put_text(const report *found) {
    for (size_t i = 0; i < found->count; i++) {
        const finding *item = &found->items[i];
        text_put_safe(stdout, item->warning.code);
        fputs(": ", stdout);
        text_put_safe(stdout, item->frame);
        fputs(": ", stdout);
        text_put_safe(stdout, item->warning.evidence);
        putchar('\n');
        if (is_last_of_its_code(found, i)) {
            const char *advice = ftree_warning_advice(item->warning.code);
            printf("  %s\n\n", advice ? advice : "See the manual for this version of the daemon.");
        }
    }
    for (size_t i = 0; i < found->owner_count; i++) {
        fputs("silent_owner: ", stdout);
        text_put_safe(stdout, found->owners[i]);
        puts(": none of its imported frames is getting samples");
    }
    if (found->owner_count > 0)
        printf("  %s\n\n", OWNER_ADVICE);
    printf("%zu moving frame%s, %zu warning%s\n", found->moving, found->moving == 1 ? "" : "s",
           found->count, found->count == 1 ? "" : "s");
}

static void put_json(const report *found) {
    fputs("{\"warnings\":[", stdout);
    for (size_t i = 0; i < found->count; i++) {
        fputs(i ? "," : "", stdout);
        cli_json_open();
        cli_json_text("code", found->items[i].warning.code);
        cli_json_text("frame", found->items[i].frame);
        cli_json_text("evidence", found->items[i].warning.evidence);
        cli_json_close();
    }
    fputs("],\"advice\":", stdout);
    cli_json_open();
    for (size_t i = 0; i < found->count; i++) {
        const char *code = found->items[i].warning.code;
        if (is_last_of_its_code(found, i))
            cli_json_text(code, ftree_warning_advice(code));
    }
    cli_json_close();
    for (size_t i = 0; i < found->owner_count; i++) {
        fputs(i ? "," : ",\"silent_owners\":[", stdout);
        text_put_json(stdout, found->owners[i]);
    }
    puts(found->owner_count > 0 ? "]}" : "}");
}

static int run(const cli_args *args) {
    cli_forest forest;
    ftree_error error;
    if (cli_forest_fetch(args->client, &forest, &error) != FTREE_OK)
        return cli_report(&error);
    report found = make_report(&forest);
    bool is_old = found.count == 0 && cli_report_old_daemon(args->client);
    if (!is_old)
        (cli_has(args, "json") ? put_json : put_text)(&found);
    free(found.items);
    free(found.owners);
    cli_forest_free(&forest);
    return is_old || found.count > 0 ? CLI_FAILED : CLI_DONE;
}

static const cli_option options[] = {CLI_JSON_OPTION, {0}};

const cli_command cli_check_command = {
    .name = "check",
    .summary = "Say what looks wrong with the moving frames, and what to do",
    .description = "Prints each of the daemon's warnings with its frame and the evidence: silent, "
                   "two_publishers, two_parents, two_clocks, clock_went_back, stamp_jumped, "
                   "repeated_stamps and beyond_limit. The exit code is 1 if there is any. It also "
                   "names each owner in a fleet whose frames have all gone silent.",
    .example = "frametree check\nframetree check --json",
    .options = {options},
    .run = run,
};
