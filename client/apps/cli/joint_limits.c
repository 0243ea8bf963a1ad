#include "client/apps/cli/joint_limits.h"

#include "core/base/name.h"

#include <math.h>
#include <stdlib.h>

/* Allows for limits that were written with few decimals. In radians or metres. */
#define ROUNDING 1e-5

typedef struct limited_joint {
    char *name;
    double lower, upper;
    bool slides, warned;
} limited_joint;

static void add_joint(void *context, const ftree_frame_info *info) {
    cli_joint_limits *limits = context;
    const ftree_joint *joint = &info->frame.joint;
    double lower = joint->has_lower ? joint->lower : -INFINITY;
    double upper = joint->has_upper ? joint->upper : INFINITY;
    /* A URDF that states no limits has 0 for both. */
    if (info->frame.kind != FTREE_JOINT || joint->type == FTREE_CONTINUOUS || upper <= lower)
        return;
    char *name = cli_copy(joint->name);
    if (!name_table_add(&limits->by_name, name, limits->count))
        exit(cli_fail("out of memory"));
    limits->joints =
        cli_grow(limits->joints, limits->count, &limits->capacity, sizeof *limits->joints);
    limits->joints[limits->count++] =
        (limited_joint){name, lower, upper, joint->type == FTREE_PRISMATIC, false};
}

static void check_position(limited_joint *joint, double position) {
    bool below = position < joint->lower - ROUNDING;
    if (joint->warned || !(below || position > joint->upper + ROUNDING))
        return;
    joint->warned = true;
    bool fits_as_degrees = !joint->slides && fabs(position) > FTREE_TWO_PI &&
                           ftree_radians(position) >= joint->lower &&
                           ftree_radians(position) <= joint->upper;
    cli_note("warning: the joint '%s' is at %.6g %s, beyond its %s limit of %.6g%s", joint->name,
             position, joint->slides ? "m" : "rad", below ? "lower" : "upper",
             below ? joint->lower : joint->upper,
             fits_as_degrees ? "; for degrees, give --deg" : "");
}

void cli_warn_of_limits(cli_joint_limits *limits, ftree_client *client,
                        const ftree_position *positions, size_t count) {
    ftree_error error;
    if (!limits->fetched && ftree_client_frames(client, add_joint, limits, &error) != FTREE_OK)
        cli_note("warning: cannot check the joints' limits: %s", error.message);
    limits->fetched = true;
    for (size_t i = 0; i < count; i++) {
        size_t found = name_table_find(&limits->by_name, name_trim(positions[i].joint));
        if (found != NAME_TABLE_NONE)
            check_position(&limits->joints[found], positions[i].position);
    }
}

void cli_joint_limits_free(cli_joint_limits *limits) {
    name_table_clear(&limits->by_name);
    for (size_t i = 0; i < limits->count; i++)
        free(limits->joints[i].name);
    free(limits->joints);
}
