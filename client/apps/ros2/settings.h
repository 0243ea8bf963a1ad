/* The bridge's command line. */
#ifndef CLIENT_APPS_ROS2_SETTINGS_H
#define CLIENT_APPS_ROS2_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    EXIT_USAGE = 2,
    TOPIC_SIZE = 404 /* holds a namespace and a topic of 200 bytes each */
};

typedef enum topic_id {
    TOPIC_TF,
    TOPIC_TF_STATIC,
    TOPIC_JOINT_STATES,
    TOPIC_COUNT
} topic_id;

/* The frames that --publish sends at the present time once their samples have stopped. */
typedef enum restamp_mode {
    RESTAMP_NONE,
    RESTAMP_JOINTS,
    RESTAMP_ALL
} restamp_mode;

typedef struct settings {
    const char *server, *tls_ca; /* NULL: the library's default */
    uint32_t domain;
    const char *space;        /* of the topics; "" for none */
    const char *prefix;       /* of the domain's frames and joints in the daemon; "" for none */
    const char *joint_prefix; /* NULL means `prefix` */
    char topics[TOPIC_COUNT][TOPIC_SIZE]; /* full names, without the leading slash */
    bool is_remapped[TOPIC_COUNT];        /* the topic is not the namespace's usual one */
    bool joint_states, publish;
    restamp_mode restamp;
    double rate; /* Hz, of publishing */
    /* The bridge's name among the daemon's publishers. It is the same in every run with these
     * settings. */
    char name[256];
} settings;

/* Exits after --help, --version or a mistake. */
settings settings_parse(int count, char **arguments);

#endif
