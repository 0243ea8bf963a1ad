/* Parses a command line using the commands' tables of options. getopt does not fit, because it
 * reads "-1" as an option and allows only one value for each option. */
#include "client/apps/cli/commands.h"
#include "client/apps/cli/print.h"
#include "client/formats/text/time.h"
#include "core/base/clock.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct cli_value {
    const cli_option *option;
    const char *text;
    double number;
    int64_t integer;
    int choice;
    ftree_when when;
} cli_value;

static bool is_option(const char *word) {
    return word[0] == '-' && word[1] != '\0' && !strchr("0123456789.", word[1]);
}

static int find_choice(const char *choices, const char *word) {
    for (int index = 0; *choices; index++) {
        size_t length = strcspn(choices, "|");
        if (strlen(word) == length && strncmp(choices, word, length) == 0)
            return index;
        choices += length + (choices[length] == '|');
    }
    return -1;
}

/* Returns NULL on success, and otherwise a description of a valid value. */
static const char *read_value(cli_value *value, ftree_time now) {
    const char *text = value->text;
    size_t length = strlen(text);
    bool number = text_parse_number(text, length, &value->number);
    bool integer = text_parse_integer(text, length, &value->integer);
    value->when.kind = FTREE_INSTANT;
    switch (value->option->type) {
    case CLI_CHOICE:
        value->choice = find_choice(value->option->values, text);
        return value->choice >= 0 ? NULL : value->option->values;
    case CLI_NUMBER:
        return number ? NULL : "a number such as -1.5";
    case CLI_POSITIVE:
        return number && value->number > 0 ? NULL : "a number above 0";
    case CLI_DURATION:
        return number && value->number >= 0 ? NULL : "a number of seconds, 0 or more";
    case CLI_COUNT:
        return integer && value->integer > 0 ? NULL : "a whole number from 1";
    case CLI_REVISION:
        return integer && value->integer >= 0 ? NULL : "a revision, which is a whole number";
    case CLI_SECONDS:
        return text_parse_seconds(text, length, &value->when.instant)
                   ? NULL
                   : "decimal seconds (not nanoseconds)";
    case CLI_INSTANT:
        return text_parse_time(text, now, &value->when.instant);
    case CLI_WHEN:
        if (find_choice("latest|common", text) < 0)
            return text_parse_time(text, now, &value->when.instant);
        value->when.kind = strcmp(text, "common") == 0 ? FTREE_COMMON : FTREE_LATEST;
        return NULL;
    default:
        return NULL;
    }
}

static int add_value(cli_args *args, const cli_option *option, const char *text) {
    cli_value *value = &args->values[args->value_count++];
    *value = (cli_value){.option = option, .text = text};
    const char *wanted = read_value(value, args->now);
    const char *words = option->type == CLI_WHEN ? "latest, common or " : "";
    return wanted ? cli_usage(args, "--%s takes %s%s, not '%s'", option->name, words, wanted, text)
                  : CLI_DONE;
}

/* Counts through the global options first, and then through the command's. */
static const cli_option *any_option_at(const cli_args *args, int index) {
    for (const cli_option *option = cli_global_options; option->name; option++)
        if (index-- == 0)
            return option;
    return cli_option_at(args->command, index);
}

/* `word` is "-s" or "--server". Prints a usage error and returns NULL if there is no such option.
 */
static const cli_option *find_option(const cli_args *args, const char *word) {
    const cli_option *option, *suggestion = NULL;
    bool is_long = word[1] == '-';
    for (int i = 0; (option = any_option_at(args, i)); i++) {
        if (is_long ? strcmp(word + 2, option->name) == 0
                    : word[1] == option->letter && word[1] && !word[2])
            return option;
        /* The daemon's messages use the protocol's name for --wait, which is "timeout". */
        bool is_wait = strcmp(word, "--timeout") == 0 && strcmp(option->name, "wait") == 0;
        if (is_wait || (!suggestion && cli_is_typo(word + 1 + is_long, option->name)))
            suggestion = option;
    }
    if (!args->command && !suggestion)
        cli_usage(args, "there is no global option %s; put a command's own options after its name",
                  word);
    else if (suggestion)
        cli_usage(args, "there is no option %s; did you mean --%s?", word, suggestion->name);
    else
        cli_usage(args, "there is no option %s", word);
    return NULL;
}

/* Takes the option's values from `*rest`, after the one that was `attached` with "=", if any. */
static int take_values(cli_args *args, const cli_option *option, const char *attached,
                       char ***rest) {
    if (option->type == CLI_FLAG)
        return attached ? cli_usage(args, "--%s takes no value", option->name)
                        : add_value(args, option, "");
    int needed = option->count ? option->count : 1, taken = attached != NULL;
    int code = attached ? add_value(args, option, attached) : CLI_DONE;
    for (; code == CLI_DONE && taken < needed; taken++) {
        if (!**rest || strncmp(**rest, "--", 2) == 0)
            return cli_usage(args, "--%s needs %s", option->name, option->values);
        code = add_value(args, option, *(*rest)++);
    }
    double number;
    for (; code == CLI_DONE && taken < option->max_count && **rest &&
           text_parse_number(**rest, strlen(**rest), &number);
         taken++)
        code = add_value(args, option, *(*rest)++);
    return code;
}

static int take_option(cli_args *args, const char *word, char ***rest) {
    /* A number may follow the letter directly, as in "-n1". */
    size_t length = isdigit((unsigned char)word[2]) && word[1] != '-' ? 2 : strcspn(word, "=");
    const char *attached = word[length] ? word + length + (word[length] == '=') : NULL;
    char *name = cli_copy(word);
    name[length] = '\0';
    const cli_option *option = find_option(args, name);
    free(name);
    if (!option)
        return CLI_USAGE;
    if (option->type != CLI_FLAG && !option->repeats && cli_has(args, option->name))
        return cli_usage(args, "--%s is given twice", option->name);
    return take_values(args, option, attached, rest);
}

static int check_operands(const cli_args *args) {
    const cli_command *command = args->command;
    if (!command || cli_has(args, "help") || cli_has(args, "version"))
        return CLI_DONE;
    if (args->operand_count < command->min_operands)
        return cli_usage(args, "%s needs %s", command->name, command->operands);
    if (args->operand_count > command->max_operands)
        return cli_usage(args, "'%s' is one argument too many",
                         args->operands[command->max_operands]);
    return CLI_DONE;
}

int cli_parse(int argc, char **argv, cli_args *args) {
    *args = (cli_args){.operands = cli_allocate((size_t)argc + 1, sizeof *args->operands),
                       .values = cli_allocate((size_t)argc + 1, sizeof *args->values),
                       .now = wall_clock_now()};
    bool options_ended = false;
    for (char **rest = argv + (argc > 0); *rest;) {
        const char *word = *rest++;
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && is_option(word)) {
            if (take_option(args, word, &rest) != CLI_DONE)
                return CLI_USAGE;
        } else if (args->command) {
            args->operands[args->operand_count++] = word;
        } else {
            args->command = cli_find_command(word);
            if (!args->command)
                return CLI_USAGE;
        }
    }
    return check_operands(args);
}

void cli_release(cli_args *args) {
    free(args->operands);
    free(args->values);
}

static const cli_value *find_value(const cli_args *args, const char *option, int index) {
    for (int i = 0; i < args->value_count; i++)
        if (strcmp(args->values[i].option->name, option) == 0 && index-- == 0)
            return &args->values[i];
    return NULL;
}

bool cli_has(const cli_args *args, const char *option) {
    return find_value(args, option, 0) != NULL;
}

const char *cli_text(const cli_args *args, const char *option, const char *fallback) {
    const cli_value *value = find_value(args, option, 0);
    return value ? value->text : fallback;
}

double cli_number(const cli_args *args, const char *option, double fallback) {
    const cli_value *value = find_value(args, option, 0);
    return value ? value->number : fallback;
}

int cli_choice(const cli_args *args, const char *option) {
    const cli_value *value = find_value(args, option, 0);
    return value ? value->choice : 0;
}

uint64_t cli_revision(const cli_args *args, const char *option) {
    const cli_value *value = find_value(args, option, 0);
    return value ? (uint64_t)value->integer : 0;
}

ftree_when cli_when(const cli_args *args, const char *option) {
    const cli_value *value = find_value(args, option, 0);
    return value ? value->when : (ftree_when){FTREE_LATEST, 0};
}

const char *cli_text_at(const cli_args *args, const char *option, int index) {
    const cli_value *value = find_value(args, option, index);
    return value ? value->text : NULL;
}

int cli_position_at(const cli_args *args, const char *option, int index) {
    const cli_value *value = find_value(args, option, index);
    return value ? (int)(value - args->values) : -1;
}

int cli_numbers(const cli_args *args, const char *option, double *numbers) {
    int count = 0;
    for (const cli_value *value; (value = find_value(args, option, count)); count++)
        numbers[count] = value->number;
    return count;
}
