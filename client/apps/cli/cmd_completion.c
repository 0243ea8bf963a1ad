/* The script completes commands, options and files. It does not complete frame names, because they
 * are untrusted text and compgen would expand them. */
#include "client/apps/cli/commands.h"

#include <string.h>

/* Prints a branch of the case statement on "COMMAND:PREVIOUS WORD", for an option that takes a
 * value. */
static void put_value_case(const char *command, const cli_option *option) {
    if (option->type == CLI_FLAG)
        return;
    printf("    %s:--%s", command, option->name);
    if (option->letter)
        printf(" | %s:-%c", command, option->letter);
    fputs(") value=1", stdout);
    if (option->type == CLI_PATH) {
        fputs(" files=1", stdout);
    } else if (option->type == CLI_WHEN) {
        fputs(" words='latest common'", stdout);
    } else if (option->type == CLI_CHOICE) {
        fputs(" words='", stdout);
        for (const char *c = option->values; *c; c++)
            putchar(*c == '|' ? ' ' : *c);
        putchar('\'');
    }
    puts(" ;;");
}

static void put_command_search(void) {
    fputs("    for ((i = 1; i < COMP_CWORD; i++)); do\n"
          "        if [[ \" $commands \" == *\" ${COMP_WORDS[i]} \"* ]]; then\n"
          "            command=${COMP_WORDS[i]}\n"
          "            break\n"
          "        fi\n"
          "    done\n",
          stdout);
}

static void put_value_cases(void) {
    puts("    case $command:${COMP_WORDS[COMP_CWORD - 1]} in");
    const cli_option *option;
    for (option = cli_global_options; option->name; option++)
        put_value_case("*", option);
    for (const cli_command *const *command = cli_commands; *command; command++)
        for (int i = 0; (option = cli_option_at(*command, i)); i++)
            put_value_case((*command)->name, option);
    puts("    esac");
}

static void put_option_cases(void) {
    fputs("    if [[ ! $value && $word == -* ]]; then\n        words='", stdout);
    const cli_option *option;
    for (option = cli_global_options; option->name; option++)
        printf(" --%s", option->name);
    puts("'\n        case $command in");
    for (const cli_command *const *command = cli_commands; *command; command++) {
        printf("        %s) words+='", (*command)->name);
        for (int i = 0; (option = cli_option_at(*command, i)); i++)
            printf(" --%s", option->name);
        puts("' ;;");
    }
    puts("        esac");
}

static void put_operand_cases(void) {
    puts("    elif [[ ! $value ]]; then\n        case $command in\n"
         "        '' | help) words=$commands ;;\n        completion) words=bash ;;");
    for (const cli_command *const *command = cli_commands; *command; command++)
        if ((*command)->file_operands)
            printf("        %s) files=1 ;;\n", (*command)->name);
    puts("        esac\n    fi");
}

static int run(const cli_args *args) {
    if (strcmp(args->operands[0], "bash") != 0)
        return cli_usage(args, "there is completion for bash, but not for '%s'", args->operands[0]);
    fputs("# shellcheck shell=bash\n_frametree() {\n"
          "    local word=${COMP_WORDS[COMP_CWORD]} command='' words='' value='' files='' i\n"
          "    local commands='",
          stdout);
    for (const cli_command *const *command = cli_commands; *command; command++)
        printf("%s%s", (*command)->name, command[1] ? " " : "'\n");
    put_command_search();
    put_value_cases();
    put_option_cases();
    put_operand_cases();
    puts("    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
         "    if [[ $files ]]; then compopt -o default; fi\n"
         "}\ncomplete -F _frametree frametree");
    return CLI_DONE;
}

const cli_command cli_completion_command = {
    .name = "completion",
    .operands = "bash",
    .min_operands = 1,
    .max_operands = 1,
    .offline = true,
    .summary = "Print a script that completes commands and options",
    .example = "source <(frametree completion bash)",
    .run = run,
};
