/* Publishes a second of odometry without waiting for each answer, then interpolates in it. */
#include <frametree/frametree.h>
#include <stdio.h>

#define MILLISECOND INT64_C(1000000)

int main(void) {
    ftree_client *client;
    ftree_error error;
    if (ftree_client_open(&(ftree_client_options){.name = "odometry"}, &client, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    ftree_client_begin_pipeline(client);
    for (int i = 0; i <= 100; i++) {
        ftree_pose pose = {{0.02 * i, 0, 0}, ftree_quat_identity()};
        ftree_sample sample = {.frame = "cart", .parent = "odom", .transform = ftree_rigid(pose)};
        ftree_write_options options = {.has_stamp = true, .stamp = 10 * MILLISECOND * i};
        ftree_client_publish(client, &sample, 1, &options, NULL);
    }
    ftree_result result; /* filled in by the time that the pipeline ends */
    ftree_lookup_options options = {.time = ftree_at(255 * MILLISECOND)};
    ftree_client_lookup(client, "odom", "cart", &options, &result, NULL);

    if (ftree_client_end_pipeline(client, &error))
        fprintf(stderr, "%s\n", error.message);
    else
        printf("x = %.3f\n", result.transform.pose.translation.x);
    ftree_client_close(client);
    return error.status != FTREE_OK;
}
