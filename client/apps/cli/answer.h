/* Prints one source's answer to a lookup, with its flags. */
#ifndef CLIENT_APPS_CLI_ANSWER_H
#define CLIENT_APPS_CLI_ANSWER_H

#include <frametree/types.h>

/* Prints a source's pose on one line. A matrix takes four more lines. The name is padded to
 * `width`. */
void cli_put_result(const char *source, size_t width, const ftree_result *result);
/* Prints a whole object: the source's pose with the protocol's keys, or its error if `result` is
 * NULL. */
void cli_json_answer(const char *source, const ftree_result *result, const ftree_error *error);

#endif
