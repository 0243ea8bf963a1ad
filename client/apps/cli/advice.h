/* The daemon's advice names options as the protocol does, and does not know which of them the
 * running command has. This rewrites the advice so that it can be typed. */
#ifndef CLIENT_APPS_CLI_ADVICE_H
#define CLIENT_APPS_CLI_ADVICE_H

#include "client/apps/cli/cli.h"

#include <stdio.h>

/* Call it once, before the command runs. */
void cli_advise_for(const cli_command *command);
/* Prints the error's message, with advice about only those options that the command has. */
void cli_put_advised(FILE *out, const ftree_error *error);

#endif
