/* A daemon's description of itself. The members are named after the protocol's keys. */
#ifndef FRAMETREE_INFO_H
#define FRAMETREE_INFO_H

#include <stdbool.h>
#include <stdint.h>

typedef struct ftree_limits {
    uint64_t message_bytes, nesting, entries, samples, links; /* fixed */
    uint64_t frames, history_bytes, connections, buffer_bytes;
    uint64_t waits, subscriptions, unsent_bytes; /* for each connection */
    uint64_t log_bytes;
    uint64_t reserved[3];
} ftree_limits;

typedef struct ftree_info {
    char version[32];
    uint64_t protocol;
    double history, uptime; /* seconds */
    uint64_t frames, connections, waits, subscriptions;
    uint64_t history_bytes, buffer_bytes;
    uint64_t commits, refused_notifications;
    bool read_only;          /* this connection gave the read token */
    char storage_error[256]; /* why saving fails at present, or "" */
    ftree_limits limits;
    uint64_t revision;               /* of the newest change in the log; 0 before the first */
    double keep;                     /* seconds for which samples stay on disk; 0 without --keep */
    uint64_t keep_bytes, past_bytes; /* the bound on their file, or 0; and what it holds */
    bool past_failed;                /* that file has failed; `storage_error` says how */
    uint64_t reserved[3];
} ftree_info;

#endif
