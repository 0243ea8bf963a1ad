/* Prints the camera's pose on the base whenever it changes, across restarts of the daemon, until
 * standard input has a line or ends. */
#include <frametree/frametree.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

static void print_pose(void *context, const char *source, const ftree_result *result,
                       const ftree_error *error) {
    if (result) {
        ftree_vec3 position = result->transform.pose.translation;
        fprintf(context, "%s: %.3f %.3f %.3f\n", source, position.x, position.y, position.z);
    } else {
        fprintf(context, "%s: %s\n", source, error->message);
    }
    fflush(context);
}

int main(void) {
    const char *sources[] = {"camera"};
    ftree_client *client;
    ftree_error error;
    if (ftree_client_open(NULL, &client, &error) ||
        ftree_client_subscribe(client, "base", sources, 1, NULL, print_pose, stdout, NULL,
                               &error)) {
        fprintf(stderr, "%s\n", error.message);
        ftree_client_close(client);
        return 1;
    }

    for (;;) {
        /* poll ignores the -1 of a lost connection, so its timeout paces the reconnection. */
        short events = ftree_client_wants_write(client) ? POLLIN | POLLOUT : POLLIN;
        struct pollfd watched[] = {{ftree_client_fd(client), events, 0}, {STDIN_FILENO, POLLIN, 0}};
        if (poll(watched, 2, 250) > 0 && watched[1].revents)
            break;
        if (ftree_client_step(client, 0, &error) && error.status != FTREE_PENDING)
            fprintf(stderr, "%s\n", error.message);
    }
    ftree_client_close(client);
    return 0;
}
