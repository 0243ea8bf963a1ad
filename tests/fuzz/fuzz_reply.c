/* The input is what a daemon sends to a client that says hello, subscribes, makes one call of each
 * kind in a pipeline, lists the frames and asks for metrics. Every call must end. */
#include "tests/fuzz/readers.h"
#include "tests/fuzz/scratch.h"

#include <frametree/client.h>
#include <pthread.h>

typedef struct peer {
    int listener;
    const uint8_t *data;
    size_t size;
} peer;

/* A client takes in all that has come, so each part of the input waits for its next request. */
static const char PAUSE[] = "\nPAUSE\n";

/* It takes one connection, so that a second is refused at once. */
static void *answer(void *context) {
    const peer *self = context;
    int fd = accept(self->listener, NULL, NULL);
    close(self->listener);
    char request[1 << 16];
    const uint8_t *at = self->data, *end = at + self->size;
    while (at < end && recv(fd, request, sizeof request, 0) > 0) {
        const uint8_t *pause = memmem(at, (size_t)(end - at), PAUSE, strlen(PAUSE));
        send(fd, at, (size_t)((pause ? pause : end) - at), MSG_NOSIGNAL);
        at = pause ? pause + strlen(PAUSE) : end;
    }
    close(fd);
    return NULL;
}

static void read_metrics(void *seen, const ftree_metrics *metrics) {
    for (size_t i = 0; i < metrics->method_count; i++) {
        const ftree_method_metrics *each = &metrics->methods[i];
        read_name(seen, each->name);
        for (size_t at = 0; at < each->code_count; at++)
            read_name(seen, each->errors[at].code);
        for (size_t at = 0; at < each->latency.bound_count; at++)
            *(size_t *)seen += each->latency.counts[at] + (each->latency.bounds[at] > 0);
    }
}

static void make_calls(ftree_client *client) {
    size_t seen = 0, removed;
    ftree_result result;
    ftree_mat4 world;
    ftree_pose poses[2];
    double xyz[6] = {0};
    ftree_points points = {.count = 2, .in = xyz, .out = xyz};
    ftree_velocity velocity;
    ftree_info info;
    ftree_error errors[9];

    ftree_client_subscribe(client, "map", NULL, 0, NULL, read_result, &seen, NULL, NULL);
    ftree_client_begin_pipeline(client);
    ftree_client_lookup(client, NULL, "arm", NULL, &result, &errors[0]);
    ftree_client_world(client, "skew", NULL, &world, &errors[1]);
    ftree_client_lookup_many(client, "map", NULL, 0, NULL, read_result, &seen, &errors[2]);
    ftree_client_trajectory(client, "map", "base", (ftree_time[]){1, 2}, 2, NULL, poses,
                            &errors[3]);
    ftree_client_transform(client, "map", "base", &points, NULL, &errors[4]);
    ftree_client_velocity(client, "map", "base", 0, NULL, &velocity, &errors[5]);
    ftree_client_info(client, &info, &errors[6]);
    ftree_client_remove(client, "cup", false, &removed, &errors[7]);
    ftree_client_set(client, &(ftree_frame){.name = "map", .kind = FTREE_ROOT}, 1,
                     &(ftree_set_options){"arm", read_name, .context = &seen}, &errors[8]);
    ftree_client_end_pipeline(client, NULL);
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (errors[i].status == FTREE_PENDING)
            abort();
    ftree_client_frames(client, read_frame, &seen, NULL);
    ftree_client_metrics(client, read_metrics, &seen, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    scratch_folder folder = scratch_make();
    peer daemon = {socket(AF_UNIX, SOCK_STREAM, 0), data, size};
    pthread_t thread;
    if (bind(daemon.listener, (struct sockaddr *)&folder.socket, sizeof folder.socket) != 0 ||
        listen(daemon.listener, 1) != 0 || pthread_create(&thread, NULL, answer, &daemon) != 0)
        abort();
    /* The timeout ends an input that pauses while the client waits for more of it. */
    ftree_client_options options = {.address = folder.address, .timeout = 0.01};
    ftree_client *client;
    if (ftree_client_open(&options, &client, NULL) == FTREE_OK)
        make_calls(client);
    ftree_client_close(client);
    pthread_join(thread, NULL);
    scratch_remove(&folder);
    return 0;
}
