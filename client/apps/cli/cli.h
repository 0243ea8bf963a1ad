/* How to describe and write a command of the `frametree` program.
 *
 * A command is one `cli_command` in a file of its own, listed in commands.c. Parsing, --help, the
 * manual page and shell completion all come from that description. Values are checked against their
 * option's type before `run` is called, so reading them cannot fail.
 *
 *     static int run(const cli_args *args) {
 *         ftree_error error;
 *         bool all = cli_has(args, "recursive");
 *         if (ftree_client_remove(args->client, args->operands[0], all, NULL, &error) != FTREE_OK)
 *             return cli_report(&error);
 *         return CLI_DONE;
 *     }
 *
 * Results go to stdout through stdio; main() flushes it and reports a failed write. */
#ifndef CLIENT_APPS_CLI_CLI_H
#define CLIENT_APPS_CLI_CLI_H

#include <frametree/client.h>

#include <limits.h>

/* Exit codes. */
enum {
    CLI_DONE = 0,
    CLI_FAILED = 1, /* a refusal, a bad file, or output that could not be written */
    CLI_USAGE = 2,
    CLI_NO_DAEMON = 3
};

/* ---- Describing a command ---- */

typedef enum cli_type {
    CLI_FLAG, /* takes no value */
    CLI_TEXT,
    CLI_PATH,     /* text that the shell completes as a file */
    CLI_CHOICE,   /* one of the words of `values`, which is "a|b|c" */
    CLI_NUMBER,   /* finite */
    CLI_POSITIVE, /* finite and above zero */
    CLI_DURATION, /* finite and not below zero */
    CLI_COUNT,    /* a whole number from 1 */
    CLI_REVISION, /* a whole number from 0 */
    CLI_SECONDS,  /* a duration in decimal seconds, read exactly */
    CLI_INSTANT,  /* decimal seconds, "90s ago" or ISO 8601 */
    CLI_WHEN      /* an instant, "latest" or "common" */
} cli_type;

typedef struct cli_option {
    const char *name;   /* without the dashes; NULL ends a table */
    const char *values; /* as --help shows them: "FILE", "X Y Z" */
    const char *help;   /* a phrase in lower case; --help wraps it */
    cli_type type;
    int count;     /* how many values it needs; 0 means one */
    int max_count; /* it takes further values, up to this many in all, while they are numbers */
    bool repeats;  /* it may be given more than once */
    char letter;   /* its short form, if any */
} cli_option;

typedef struct cli_args cli_args;

enum {
    CLI_MAX_TABLES = 5,
    CLI_ANY = INT_MAX
};

typedef struct cli_command {
    const char *name;
    const char *operands; /* as --help shows them: "TARGET SOURCE [FILE]" */
    int min_operands, max_operands;
    bool file_operands;      /* the shell completes them as files */
    bool offline;            /* it needs no daemon */
    const char *summary;     /* one line, with a capital and no full stop */
    const char *description; /* may be NULL; each "\n" starts a paragraph, and --help wraps them */
    const char *example;     /* whole command lines, separated by "\n" */
    const cli_option *options[CLI_MAX_TABLES];
    int (*run)(const cli_args *args); /* returns the exit code */
} cli_command;

/* Returns one of the command's own options, or NULL after the last one. */
static inline const cli_option *cli_option_at(const cli_command *command, int index) {
    for (int i = 0; command && i < CLI_MAX_TABLES; i++)
        for (const cli_option *option = command->options[i]; option && option->name; option++)
            if (index-- == 0)
                return option;
    return NULL;
}

/* ---- Reading its arguments ---- */

struct cli_args {
    const cli_command *command;
    const char **operands; /* ends with NULL */
    int operand_count;
    /* Opened and closed by main(). It connects at its first call, so a bad file is reported with
     * or without a daemon. NULL for an `offline` command. */
    ftree_client *client;
    ftree_client_options connection; /* how `client` was opened, for a mirror or a second one */
    struct cli_value *values;
    int value_count;
    ftree_time now; /* the wall clock at the start, from which "90s ago" counts */
};

bool cli_has(const cli_args *args, const char *option);
/* These two return `fallback` if the option is absent. */
const char *cli_text(const cli_args *args, const char *option, const char *fallback);
double cli_number(const cli_args *args, const char *option, double fallback);
/* Returns the index of the word among the option's choices, or 0 if the option is absent. */
int cli_choice(const cli_args *args, const char *option);
/* Returns 0 if the option is absent. */
uint64_t cli_revision(const cli_args *args, const char *option);
/* Reads a CLI_SECONDS, CLI_INSTANT or CLI_WHEN option. Returns FTREE_LATEST if it is absent. */
ftree_when cli_when(const cli_args *args, const char *option);
/* Returns one of the option's values, counted over all its uses, or NULL after the last one. */
const char *cli_text_at(const cli_args *args, const char *option, int index);
/* Returns where that value stands among the values of all options, or -1 if there is none. */
int cli_position_at(const cli_args *args, const char *option, int index);
/* Copies the option's values and returns their count. `numbers` must have room for the most that
 * the option can take. */
int cli_numbers(const cli_args *args, const char *option, double *numbers);

/* ---- Messages ----
 *
 * Each function prints one line on stderr, escaped for a terminal. All but cli_note return the exit
 * code. */

#define CLI_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

/* Returns CLI_NO_DAEMON if the daemon was not reached or did not answer, and otherwise CLI_FAILED.
 */
int cli_report(const ftree_error *error);
/* Like cli_report, with a prefix such as the file and line that the request came from. */
int cli_report_at(const ftree_error *error, const char *format, ...) CLI_PRINTF(2);
int cli_fail(const char *format, ...) CLI_PRINTF(1);
/* Adds a line that points to the command's --help. */
int cli_usage(const cli_args *args, const char *format, ...) CLI_PRINTF(2);
/* Prints a warning, or a summary of what was done. */
void cli_note(const char *format, ...) CLI_PRINTF(1);

/* ---- Commands that run until they are stopped ---- */

/* From now on SIGINT and SIGTERM interrupt system calls and make cli_stopped() true. */
void cli_catch_stop(void);
bool cli_stopped(void);
/* Returns early on a signal. */
void cli_sleep(double seconds);

/* ---- Standard output ---- */

/* Makes a write to a closed pipe fail instead of ending the program. main() calls it first. */
void cli_start_output(void);
/* Flushes stdout. If this returns false, the command should return CLI_DONE, and main() decides
 * whether the lost output is an error. */
bool cli_flush(void);
/* Returns true if stdout is a pipe that nobody reads any more. It works without writing. */
bool cli_reader_left(void);
/* Flushes stdout, and returns the errno with which output was lost, or 0. */
int cli_output_errno(void);

/* ---- Memory. These end the program with a message rather than return NULL. ---- */

/* The memory is zeroed. */
void *cli_allocate(size_t count, size_t size);
/* Returns `items`, reallocated if necessary so that it has room for one more than `count`. */
void *cli_grow(void *items, size_t count, size_t *capacity, size_t size);
char *cli_copy(const char *text);

#endif
