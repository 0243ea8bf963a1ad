/* The bridge's command line, and its log. */
#ifndef CLIENT_APPS_ROS2_SETTINGS_H
#define CLIENT_APPS_ROS2_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    EXIT_USAGE = 2
};

typedef struct settings {
    const char *server; /* NULL: the library's default */
    uint32_t domain;
    const char *space;  /* of the topics; "" for none */
    const char *prefix; /* of the domain's frames and joints in the daemon; "" for none */
    bool joint_states, publish;
    bool localhost_only; /* of DDS */
    double rate;         /* Hz, of publishing */
    /* The bridge's name among the daemon's publishers. It is the same in every run with these
     * settings. */
    char name[256];
} settings;

/* Exits after --help, --version or a mistake. */
settings settings_parse(int count, char **arguments);

/* One line on stderr, made safe for a terminal. */
void bridge_log(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
