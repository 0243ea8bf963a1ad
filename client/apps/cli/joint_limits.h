/* Warns of positions beyond their joints' limits, once for each joint. */
#ifndef CLIENT_APPS_CLI_JOINT_LIMITS_H
#define CLIENT_APPS_CLI_JOINT_LIMITS_H

#include "client/apps/cli/cli.h"
#include "core/base/name_table.h"

/* Start it from zero. */
typedef struct cli_joint_limits {
    bool fetched;
    struct limited_joint *joints;
    size_t count, capacity;
    name_table by_name;
} cli_joint_limits;

/* The first call fetches the limits. Call it after the write, so that the write is not delayed. */
void cli_warn_of_limits(cli_joint_limits *limits, ftree_client *client,
                        const ftree_position *positions, size_t count);
void cli_joint_limits_free(cli_joint_limits *limits);

#endif
