/* The daemon's flags, each of which may also come from a FRAMETREE_* variable. */
#ifndef SERVER_BASE_SETTINGS_H
#define SERVER_BASE_SETTINGS_H

#include <frametree/error.h>

#include <stddef.h>

enum {
    MAX_LISTENERS = 16
};

typedef struct address_list {
    char texts[MAX_LISTENERS][300];
    size_t count;
} address_list;

typedef struct server_settings {
    const char *db; /* NULL for the default */
    const char *backup, *token_file, *read_token_file, *access_file;
    const char *tls_cert, *tls_key;
    address_list listen;
    double history, save_interval;
    double keep;         /* 0 if the past is not kept */
    uint64_t keep_bytes; /* 0 for no bound */
    bool allow_anonymous, help, version;
    uint64_t max_frames, max_history_bytes, max_connections, max_buffer_bytes, max_log_bytes;
    uint64_t max_waits, max_subscriptions, max_unsent_bytes; /* for each connection */
} server_settings;

static inline bool settings_need_token(const server_settings *settings) {
    return settings->token_file || settings->read_token_file || settings->access_file;
}

/* The settings borrow from `argv` and from the environment. */
ftree_status settings_read(int argc, char **argv, server_settings *settings, ftree_error *error);
void settings_print_help(void);

#endif
