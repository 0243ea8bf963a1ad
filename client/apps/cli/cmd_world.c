#include "client/apps/cli/answer.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/query.h"
#include "client/formats/text/escape.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_NAME_WIDTH = 40
};

typedef struct answer {
    char *source;
    ftree_result *result; /* one of these is NULL */
    ftree_error *error;
} answer;

typedef struct answer_list {
    answer *items;
    size_t count, capacity;
    size_t name_width;
} answer_list;

static void *copy_of(const void *value, size_t size) {
    return value ? memcpy(cli_allocate(1, size), value, size) : NULL;
}

static void add_answer(void *context, const char *source, const ftree_result *result,
                       const ftree_error *error) {
    answer_list *list = context;
    list->items = cli_grow(list->items, list->count, &list->capacity, sizeof *list->items);
    list->items[list->count++] =
        (answer){cli_copy(source), copy_of(result, sizeof *result), copy_of(error, sizeof *error)};
    size_t width = text_safe_width(source);
    if (width > list->name_width && width <= MAX_NAME_WIDTH)
        list->name_width = width;
}

static int compare_answers(const void *a, const void *b) {
    return strcmp(((const answer *)a)->source, ((const answer *)b)->source);
}

static void put_json(const answer_list *list) {
    cli_json_open();
    for (size_t i = 0; i < list->count; i++) {
        const answer *item = &list->items[i];
        cli_json_key(item->source);
        cli_json_answer(item->source, item->result, item->error);
    }
    cli_json_close();
    putchar('\n');
}

static void put_text(const answer_list *list) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].result)
            cli_put_result(list->items[i].source, list->name_width, list->items[i].result);
}

static int report_errors(const answer_list *list) {
    int code = CLI_DONE;
    bool sheared = false;
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].error) {
            code = cli_report_at(list->items[i].error, "%s", list->items[i].source);
            sheared |= list->items[i].error->status == FTREE_SHEARED;
        }
    }
    if (sheared)
        cli_note("to see a pose with shear, give --matrix");
    return code;
}

static int run(const cli_args *args) {
    ftree_lookup_options options;
    int code = cli_read_query(args, &options);
    if (code != CLI_DONE)
        return code;
    answer_list list = {0};
    ftree_error error;
    size_t named = (size_t)args->operand_count;
    if (ftree_client_lookup_many(args->client, NULL, named ? args->operands : NULL, named, &options,
                                 add_answer, &list, &error) != FTREE_OK) {
        code = cli_report(&error);
    } else {
        if (!named && list.count > 0)
            qsort(list.items, list.count, sizeof *list.items, compare_answers);
        if (cli_has(args, "json"))
            put_json(&list);
        else
            put_text(&list);
        code = report_errors(&list);
    }
    for (size_t i = 0; i < list.count; i++) {
        free(list.items[i].source);
        free(list.items[i].result);
        free(list.items[i].error);
    }
    free(list.items);
    return code;
}

static const cli_option options[] = {CLI_MATRIX_OPTION, CLI_JSON_OPTION, {0}};

const cli_command cli_world_command = {
    .name = "world",
    .operands = "[FRAME...]",
    .max_operands = CLI_ANY,
    .summary = "Show the poses of frames in the roots of their trees",
    .description =
        "With no FRAME, shows every frame. All answers come from one state of the tree. If a frame "
        "has no pose, it is reported, the others are still shown, and the exit code is 1.",
    .example = "frametree world\nframetree world tool camera --matrix",
    .options = {cli_time_options, cli_history_options, cli_strict_options, options},
    .run = run,
};
