/* The ways to type a rotation and a transform, shared by set, publish and convert. */
#ifndef CLIENT_APPS_CLI_FORMS_H
#define CLIENT_APPS_CLI_FORMS_H

#include "client/apps/cli/cli.h"

/* --xyz and --scale */
extern const cli_option cli_placement_options[];
/* One for each form, and --deg */
extern const cli_option cli_rotation_options[];

/* The first option of a table that was given, or NULL. */
const char *cli_first_given(const cli_args *args, const cli_option *table);
/* Radians, from an angle that was typed in the unit that --deg chooses. */
double cli_angle(const cli_args *args, double typed);

/* Each returns an exit code. What is not given is the identity. */
int cli_read_rotation(const cli_args *args, ftree_quat *rotation);
int cli_read_transform(const cli_args *args, ftree_transform *transform);
int cli_read_euler_order(const cli_args *args, const char *name, ftree_euler_order *order);

#endif
