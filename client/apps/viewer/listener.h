/* The socket that browsers connect to. */
#ifndef CLIENT_APPS_VIEWER_LISTENER_H
#define CLIENT_APPS_VIEWER_LISTENER_H

#include <frametree/error.h>

#include <stddef.h>

#define VIEWER_DEFAULT_LISTEN "127.0.0.1:7312"

enum {
    VIEWER_HOST_SIZE = 256
};

typedef struct viewer_listener {
    int fd;
    bool loopback;
    char host[VIEWER_HOST_SIZE];           /* as it was given, without brackets */
    char authority[VIEWER_HOST_SIZE + 16]; /* HOST:PORT for a browser on this machine */
} viewer_listener;

/* `address` and the errors are as for viewer_start. */
bool viewer_listen(const char *address, viewer_listener *listener, ftree_error *error);

/* Splits HOST, [IPV6], or either with :PORT. `*port` is -1 where there is none. */
bool viewer_split_address(const char *address, char host[VIEWER_HOST_SIZE], int *port);

typedef enum viewer_host_kind {
    VIEWER_HOST_NAME,
    VIEWER_HOST_LOOPBACK, /* "localhost" too */
    VIEWER_HOST_ANY,      /* 0.0.0.0 or :: */
    VIEWER_HOST_NUMERIC   /* any other IP address */
} viewer_host_kind;

/* Uses only the text, and never asks DNS. */
viewer_host_kind viewer_classify_host(const char *host);

/* Fills `error` and returns false. */
bool viewer_fail(ftree_error *error, ftree_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
