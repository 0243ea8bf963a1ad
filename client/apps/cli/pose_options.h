/* The options that give a rotation or a transform. They are shared by set, publish and convert. */
#ifndef CLIENT_APPS_CLI_POSE_OPTIONS_H
#define CLIENT_APPS_CLI_POSE_OPTIONS_H

#include "client/apps/cli/cli.h"

/* --xyz and --scale */
extern const cli_option cli_placement_options[];
/* --quat, --rpy and the other forms of a rotation, and --deg */
extern const cli_option cli_rotation_options[];

/* Returns the name of the table's first option that is on the command line, or NULL. */
const char *cli_first_given(const cli_args *args, const cli_option *table);
bool cli_has_rotation(const cli_args *args);
/* Converts a typed angle to radians. It was typed in degrees if --deg is given. */
double cli_angle(const cli_args *args, double typed);

/* Each returns an exit code. A part that is not given defaults to the identity. */
int cli_read_rotation(const cli_args *args, ftree_quat *rotation);
int cli_read_transform(const cli_args *args, ftree_transform *transform);
int cli_read_euler_order(const cli_args *args, const char *name, ftree_euler_order *order);

#endif
