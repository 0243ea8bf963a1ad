#include "client/apps/cli/forest.h"
#include "client/apps/cli/print.h"
#include "client/formats/text/escape.h"
#include "core/base/instant.h"

#include <langinfo.h>
#include <string.h>

/* Frames deeper than this show their depth as a number. Otherwise the output for a long chain would
 * grow with the square of its length. */
enum {
    MAX_INDENT = 32
};

typedef void put_text_fn(FILE *out, const char *text);

/* Prints text such as "revolute elbow = 0.5, 100 Hz, 4 ms ago, 2 h kept, from driver". */
static void put_details(const ftree_frame_info *info, put_text_fn *put_name) {
    const ftree_frame *frame = &info->frame;
    if (frame->kind == FTREE_JOINT) {
        printf("%s joint ", ftree_joint_type_name(frame->joint.type));
        put_name(stdout, frame->joint.name);
        fputs(" = ", stdout);
        cli_put_numbers(&info->position, 1);
        if (frame->joint.mimic) {
            fputs(", mimics ", stdout);
            put_name(stdout, frame->joint.mimic);
        }
    } else {
        fputs(ftree_kind_name(frame->kind), stdout);
    }
    if (frame->locked)
        fputs(", locked", stdout);
    if (frame->expires)
        fputs(", expires", stdout);
    if (!cli_frame_moves(info))
        return;
    char text[TEXT_NUMBER_SIZE];
    if (info->rate > 0)
        printf(", %.4g Hz", info->rate);
    if (info->restored || info->samples == 0)
        fputs(info->restored ? ", restored" : ", no samples", stdout);
    else if (info->age >= 0)
        printf(", %s ago", cli_format_duration(info->age, text));
    ftree_time oldest = info->has_kept_from ? info->kept_from : info->oldest;
    if (info->samples > 0 && oldest < info->newest)
        printf(", %s kept",
               cli_format_duration(duration_seconds(instant_distance(oldest, info->newest)), text));
    else if (info->has_kept_from)
        printf(", kept from %s", format_seconds(oldest).text);
    for (size_t i = 0; i < info->publisher_count; i++) {
        fputs(i ? " and " : ", from ", stdout);
        put_name(stdout, info->publishers[i]);
    }
    for (size_t i = 0; i < info->warning_count; i++) {
        fputs(i ? ", " : "; WARNING: ", stdout);
        put_name(stdout, info->warnings[i].code);
    }
}

static void draw(const cli_forest *forest, size_t top, size_t at) {
    /* The first pair is for an ancestor's level and the second for the frame's own. In each pair,
     * the second entry is used if a sibling follows. */
    static const char *const ascii[] = {"   ", "|  ", "`- ", "|- "};
    static const char *const boxes[] = {"   ", "│  ", "└─ ", "├─ "};
    const char *const *branches = strcmp(nl_langinfo(CODESET), "UTF-8") == 0 ? boxes : ascii;
    bool has_sibling[MAX_INDENT + 1] = {false};
    for (size_t depth = 0; at != CLI_NO_FRAME; at = cli_forest_next(forest, at, top, &depth)) {
        const cli_frame *frame = &forest->frames[at];
        if (depth <= MAX_INDENT)
            has_sibling[depth] = frame->next_sibling != CLI_NO_FRAME;
        for (size_t level = 1; level <= depth && level <= MAX_INDENT; level++)
            fputs(branches[2 * (level == depth) + has_sibling[level]], stdout);
        if (depth > MAX_INDENT)
            printf("[%zu] ", depth);
        text_put_safe(stdout, frame->info.frame.name);
        fputs("  (", stdout);
        put_details(&frame->info, text_put_safe);
        puts(")");
    }
}

/* Nodes are identified by number, so a frame's name appears only inside a quoted label. */
static void put_dot(const cli_forest *forest, size_t top, size_t at) {
    puts("digraph frametree {\n  node [shape=box];");
    for (size_t depth = 0; at != CLI_NO_FRAME; at = cli_forest_next(forest, at, top, &depth)) {
        const cli_frame *frame = &forest->frames[at];
        printf("  n%zu [label=\"", at);
        text_put_dot(stdout, frame->info.frame.name);
        puts("\"];");
        if (depth > 0) {
            printf("  n%zu -> n%zu [label=\"", frame->parent, at);
            put_details(&frame->info, text_put_dot);
            puts("\"];");
        }
    }
    puts("}");
}

static void put_json_frame(const ftree_frame_info *info) {
    const ftree_frame *frame = &info->frame;
    cli_json_open();
    cli_json_definition(frame);
    if (frame->kind == FTREE_JOINT)
        cli_json_number("position", info->position);
    if (cli_frame_moves(info))
        cli_json_activity(info);
    cli_json_close();
}

static void put_json(const cli_forest *forest, size_t top, size_t first) {
    fputs("{\"frames\":[", stdout);
    for (size_t at = first, depth = 0; at != CLI_NO_FRAME;
         at = cli_forest_next(forest, at, top, &depth)) {
        fputs(at == first ? "\n" : ",\n", stdout);
        put_json_frame(&forest->frames[at].info);
    }
    puts("]}");
}

/* Asks the daemon for the frame, because its error message suggests a similar name. */
static int report_unknown(ftree_client *client, const char *name) {
    ftree_result result;
    ftree_error error;
    if (ftree_client_lookup(client, name, name, NULL, &result, &error) != FTREE_OK)
        return cli_report(&error);
    return cli_fail("unknown_frame: there was no frame '%s' when the tree was listed", name);
}

static int show(const cli_args *args, const cli_forest *forest) {
    size_t top = CLI_NO_FRAME, first = forest->first_root;
    if (args->operand_count > 0) {
        top = first = cli_forest_find(forest, args->operands[0]);
        if (top == CLI_NO_FRAME)
            return report_unknown(args->client, args->operands[0]);
    }
    if (cli_has(args, "json"))
        put_json(forest, top, first);
    else if (cli_has(args, "dot"))
        put_dot(forest, top, first);
    else if (forest->count > 0)
        draw(forest, top, first);
    else
        cli_note("there are no frames yet");
    return CLI_DONE;
}

static int run(const cli_args *args) {
    if (cli_has(args, "json") && cli_has(args, "dot"))
        return cli_usage(args, "give --json or --dot, not both");
    cli_forest forest;
    ftree_error error;
    if (cli_forest_fetch(args->client, &forest, &error) != FTREE_OK)
        return cli_report(&error);
    int code = show(args, &forest);
    cli_forest_free(&forest);
    return code;
}

static const cli_option options[] = {
    {.name = "dot", .help = "print a graph for Graphviz"},
    CLI_JSON_OPTION,
    {0},
};

const cli_command cli_tree_command = {
    .name = "tree",
    .operands = "[FRAME]",
    .max_operands = 1,
    .summary = "Draw the frames, with their kinds, rates, ages, publishers and warnings",
    .description = "With FRAME, draws only it and its descendants. Past 32 levels, a frame's depth "
                   "is shown as a number.",
    .example = "frametree tree\nframetree tree --dot | dot -Tsvg > frames.svg",
    .options = {options},
    .run = run,
};
