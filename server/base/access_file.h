/* The file of --access, which has a line `NAME TOKEN [PATTERN...]` for each client. */
#ifndef SERVER_BASE_ACCESS_FILE_H
#define SERVER_BASE_ACCESS_FILE_H

#include "core/tree/write/guard.h"

enum {
    MAX_ACCESS_BYTES = 1 << 20,
    MAX_ACCESS_CLIENTS = 10000
};

typedef struct access_rule {
    tree_guard guard; /* The client's name, and the frames that it may write. */
    const char *token;
    size_t line;
} access_rule;

/* A zeroed one has no rules. The rules point into `text` and `patterns`. */
typedef struct access_file {
    ARRAY(access_rule) rules;
    ARRAY(frame_pattern) patterns;
    char *text;
    size_t size;
} access_file;

/* On failure `*self` is zeroed. A message names the line but never quotes it, because any word may
 * be a token that was put in the wrong place. */
ftree_status access_file_read(access_file *self, const char *path, ftree_error *error);
/* The same for text that is in memory. It takes over `text`, which comes from malloc. */
ftree_status access_file_parse(access_file *self, char *text, const char *path, ftree_error *error);
void access_file_free(access_file *self);

/* Returns the rule with this token, or NULL. The time that it takes does not depend on how much of
 * a token matches. */
const access_rule *access_file_find(const access_file *self, const char *token);
/* The same in less time, for a token that is known to have been right. */
const access_rule *access_file_find_known(const access_file *self, const char *token);

#endif
