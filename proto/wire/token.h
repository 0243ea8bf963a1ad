/* Tokens, which the daemon and its clients read from files in the same way. */
#ifndef PROTO_WIRE_TOKEN_H
#define PROTO_WIRE_TOKEN_H

#include <frametree/error.h>

enum {
    TOKEN_MAX = 1024
};

/* Padded with zeros. */
typedef struct wire_token {
    char text[TOKEN_MAX + 1];
} wire_token;

/* The file is UTF-8, or ASCII as UTF-16 with a byte-order mark. That mark, and white space around
 * the token, are not part of it. */
ftree_status token_read(const char *path, wire_token *token, ftree_error *error);

/* Compares in a time that does not depend on `token`. An empty token matches nothing. */
bool token_matches(const wire_token *token, const char *given);

#endif
