/* The daemon's tokens, access file and certificate: loading them, and what a token grants. */
#ifndef SERVER_NET_CREDENTIALS_H
#define SERVER_NET_CREDENTIALS_H

#include "server/net/session.h"

/* Reads the token files and the access file. */
ftree_status credentials_load(server *self, ftree_error *error);
/* Reads the access file and the certificate again, and logs the outcome. One that cannot be used
 * stays as it was. Each session gets its new rights, or is closed if its token is gone. Returns
 * true if any token is gone. */
bool credentials_reload(server *self);
void credentials_free(server *self);

/* Returns ACCESS_NONE for a wrong token. `*rule` is NULL unless the token is in the access file. */
session_access credentials_check(const server *self, const char *token, const access_rule **rule);

#endif
