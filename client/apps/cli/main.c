#include "client/apps/cli/advice.h"
#include "client/apps/cli/commands.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A command that feeds the daemon from a file or a pipe adds its process id, so that `top` can tell
 * two of them apart. Commands typed one after another count as one publisher. */
static void name_publisher(const cli_args *args, char *name, size_t size) {
    bool streams =
        args->command->file_operands ||
        (args->operand_count && strcmp(args->operands[args->operand_count - 1], "-") == 0);
    if (streams)
        snprintf(name, size, "frametree[%ld]", (long)getpid());
    else
        snprintf(name, size, "frametree");
}

static int run_connected(cli_args *args) {
    /* The library reads the token file, so that every program reads it in the same way. */
    const char *token_file = cli_text(args, "token-file", NULL);
    if (token_file &&
        (unsetenv("FRAMETREE_TOKEN") != 0 || setenv("FRAMETREE_TOKEN_FILE", token_file, 1) != 0))
        return cli_fail("out of memory");

    static char name[32];
    name_publisher(args, name, sizeof name);
    args->connection = (ftree_client_options){.address = cli_text(args, "server", NULL),
                                              .name = cli_text(args, "name", name),
                                              .timeout = cli_number(args, "reply-timeout", 0),
                                              .tls_ca = cli_text(args, "tls-ca", NULL),
                                              .lazy = true};
    ftree_error error;
    if (ftree_client_open(&args->connection, &args->client, &error) != FTREE_OK)
        return error.status == FTREE_INVALID ? cli_usage(NULL, "%s", error.message)
                                             : cli_report(&error);
    int code = args->command->run(args);
    ftree_client_close(args->client);
    return code;
}

static int run(cli_args *args) {
    if (cli_has(args, "help")) {
        cli_print_help(stdout, args->command);
        return CLI_DONE;
    }
    if (cli_has(args, "version")) {
        puts("frametree " FRAMETREE_VERSION);
        return CLI_DONE;
    }
    if (!args->command) {
        cli_print_help(stderr, NULL);
        return CLI_USAGE;
    }
    cli_advise_for(args->command);
    return args->command->offline ? args->command->run(args) : run_connected(args);
}

int main(int argc, char **argv) {
    /* The locale is needed only for the widths of characters. Numbers stay in the C locale. */
    setlocale(LC_CTYPE, "");
    cli_start_output();
    cli_args args;
    int code = cli_parse(argc, argv, &args);
    if (code == CLI_DONE)
        code = run(&args);
    cli_release(&args);
    int lost = cli_output_errno();
    return lost ? cli_fail("cannot write the output: %s", strerror(lost)) : code;
}
