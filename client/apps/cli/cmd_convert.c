#include "client/apps/cli/pose_options.h"
#include "client/apps/cli/print.h"

#include <stdio.h>
#include <string.h>

typedef struct representations {
    ftree_quat quat;
    double rpy[3], hpb[3], axis_angle[4], matrix[9];
    const char *order; /* of `euler`, or NULL */
    double euler[3];
} representations;

static representations represent(ftree_quat rotation) {
    representations all = {.quat = rotation.w < 0 ? ftree_quat_scale(rotation, -1) : rotation};
    cli_euler(rotation, FTREE_RPY, all.rpy);
    cli_euler(rotation, FTREE_HPB, all.hpb);
    ftree_vec3 axis;
    ftree_quat_to_axis_angle(rotation, &axis, &all.axis_angle[3]);
    all.axis_angle[0] = axis.x;
    all.axis_angle[1] = axis.y;
    all.axis_angle[2] = axis.z;
    ftree_mat3 matrix = ftree_mat3_from_quat(rotation);
    for (int i = 0; i < 9; i++)
        all.matrix[i] = matrix.m[i / 3][i % 3];
    return all;
}

static void put_json(const representations *all) {
    cli_json_open();
    cli_json_quat("quat", all->quat);
    cli_json_numbers("rpy", all->rpy, 3);
    cli_json_numbers("hpb", all->hpb, 3);
    if (all->order) {
        cli_json_text("order", all->order);
        cli_json_numbers("euler", all->euler, 3);
    }
    cli_json_numbers("axis_angle", all->axis_angle, 4);
    cli_json_matrix("matrix", all->matrix, 3);
    cli_json_close();
    putchar('\n');
}

static void put_text(const representations *all) {
    cli_put_quat(all->quat);
    cli_put_angles("rpy", all->rpy);
    cli_put_angles("hpb", all->hpb);
    if (all->order) {
        char label[16];
        snprintf(label, sizeof label, "euler %s", all->order);
        cli_put_angles(label, all->euler);
    }
    const double *axis_angle = all->axis_angle;
    cli_put_row("axis-angle", axis_angle, 4, "rad");
    cli_put_row(
        "", (double[]){axis_angle[0], axis_angle[1], axis_angle[2], ftree_degrees(axis_angle[3])},
        4, "deg");
    cli_put_matrix("matrix", all->matrix, 3);
}

static int run(const cli_args *args) {
    const char *given = cli_first_given(args, cli_rotation_options);
    if (!given || strcmp(given, "deg") == 0)
        return cli_usage(args, "convert needs a rotation, such as --rpy 0 0 1.57");
    ftree_quat rotation;
    if (cli_read_rotation(args, &rotation) != CLI_DONE)
        return CLI_USAGE;
    representations all = represent(rotation);
    if (cli_has(args, "order")) {
        ftree_euler_order order;
        if (cli_read_euler_order(args, cli_text(args, "order", ""), &order) != CLI_DONE)
            return CLI_USAGE;
        all.order = ftree_euler_order_name(order);
        cli_euler(rotation, order, all.euler);
    }
    if (cli_has(args, "json"))
        put_json(&all);
    else
        put_text(&all);
    return CLI_DONE;
}

static const cli_option options[] = {
    {.name = "order",
     .type = CLI_TEXT,
     .values = "ORDER",
     .help = "also show Euler angles in this order, written as for --euler"},
    CLI_JSON_OPTION,
    {0},
};

const cli_command cli_convert_command = {
    .name = "convert",
    .offline = true,
    .summary = "Show a rotation in every form",
    .description = "Needs no daemon. Text shows angles in both units; JSON is always in radians.",
    .example = "frametree convert --rpy 90 0 90 --deg\n"
               "frametree convert --quat 0.5 0.5 0.5 0.5 --order ZYZ --json",
    .options = {cli_rotation_options, options},
    .run = run,
};
