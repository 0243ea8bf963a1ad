#include "client/apps/cli/cli.h"
#include "client/apps/cli/prometheus.h"
#include "client/apps/viewer/listener.h"

#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    DEFAULT_MAX_FRAMES = 1000,
    MAX_CONNECTIONS = 64,
    IDLE_SECONDS = 10,
    /* Prometheus waits 10 s by default, and must still get frametree_up from a frozen daemon. */
    REPLY_SECONDS = 3
};

typedef struct exporter {
    ftree_client *client;
    size_t max_frames;
    viewer_listener listener;
    bool was_down;
} exporter;

/* Returns the text, which the caller frees, or NULL if memory has run out. If `error->status` is a
 * failure, the text says only that the daemon is down. */
static char *scrape(const exporter *self, ftree_error *error) {
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    bool up = prometheus_put_daemon(out, self->client, self->max_frames, error) == FTREE_OK;
    if (!up)
        fseek(out, 0, SEEK_SET);
    prometheus_put_up(out, up);
    bool failed = ferror(out);
    if (fclose(out) != 0 || failed || !text) {
        free(text);
        return NULL;
    }
    text[size] = '\0';
    return text;
}

static int print(const exporter *self) {
    ftree_error error;
    char *text = scrape(self, &error);
    if (!text)
        return cli_fail("out of memory");
    if (error.status == FTREE_OK)
        fputs(text, stdout);
    free(text);
    return error.status == FTREE_OK ? CLI_DONE : cli_report(&error);
}

/* ---- Serving. One thread answers all requests, and only that thread uses the client. ---- */

static enum MHD_Result respond(struct MHD_Connection *asked, unsigned status, const char *text) {
    struct MHD_Response *response =
        MHD_create_response_from_buffer(strlen(text), (void *)text, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, "Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Allow", "GET, HEAD");
    enum MHD_Result result = MHD_queue_response(asked, status, response);
    MHD_destroy_response(response);
    return result;
}

static void note_state(exporter *self, const ftree_error *error) {
    bool is_down = error->status != FTREE_OK;
    if (is_down && !self->was_down)
        cli_note("%s; frametree_up is 0 until the daemon answers", error->message);
    if (!is_down && self->was_down)
        cli_note("the daemon answers again");
    self->was_down = is_down;
}

/* A web page could otherwise read a loopback port, by pointing a name of its own at 127.0.0.1. */
static bool is_foreign_host(const viewer_listener *listener, const char *header) {
    char host[VIEWER_HOST_SIZE];
    int port;
    return listener->loopback && header &&
           (!viewer_split_address(header, host, &port) ||
            (viewer_classify_host(host) == VIEWER_HOST_NAME &&
             strcasecmp(host, listener->host) != 0));
}

// NOLINTBEGIN(readability-non-const-parameter): libmicrohttpd sets the types.
static enum MHD_Result on_request(void *context, struct MHD_Connection *asked, const char *path,
                                  const char *method, const char *version, const char *body,
                                  size_t *size, void **slot) {
    // NOLINTEND(readability-non-const-parameter)
    (void)version, (void)body, (void)size, (void)slot;
    exporter *self = context;
    if (is_foreign_host(&self->listener,
                        MHD_lookup_connection_value(asked, MHD_HEADER_KIND, "Host")))
        return respond(asked, MHD_HTTP_FORBIDDEN, "Ask for localhost, or for an IP address.\n");
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
        return respond(asked, MHD_HTTP_METHOD_NOT_ALLOWED, "Use GET.\n");
    if (strcmp(path, "/metrics") != 0 && strcmp(path, "/") != 0)
        return respond(asked, MHD_HTTP_NOT_FOUND, "The metrics are at /metrics.\n");
    ftree_error error;
    char *text = scrape(self, &error);
    if (!text)
        return MHD_NO;
    note_state(self, &error);
    enum MHD_Result result = respond(asked, MHD_HTTP_OK, text);
    free(text);
    return result;
}

static int serve_until_stopped(exporter *self) {
    /* clang-format off */
    struct MHD_Daemon *http = MHD_start_daemon(
        MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, on_request, self,
        MHD_OPTION_LISTEN_SOCKET, self->listener.fd,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
        MHD_OPTION_END);
    /* clang-format on */
    if (!http)
        return cli_fail("cannot start the web server");
    printf("serving metrics at http://%s/metrics\n", self->listener.authority);
    /* The signal may go to the other thread, and then does not end a sleep. */
    for (bool announced = cli_flush(); announced && !cli_stopped();)
        cli_sleep(0.1);
    MHD_stop_daemon(http); /* closes the listener */
    return CLI_DONE;
}

static int serve(const cli_args *args, exporter *self) {
    cli_catch_stop();
    ftree_error error;
    if (!viewer_listen(cli_text(args, "listen", NULL), &self->listener, &error))
        return error.status == FTREE_INVALID ? cli_usage(args, "--listen: %s", error.message)
                                             : cli_fail("%s", error.message);
    ftree_client_options options = args->connection;
    options.timeout = options.timeout > 0 ? options.timeout : REPLY_SECONDS;
    if (ftree_client_open(&options, &self->client, &error) != FTREE_OK)
        return cli_report(&error);
    ftree_info info;
    bool denied = ftree_client_info(self->client, &info, &error) == FTREE_DENIED;
    if (!denied)
        note_state(self, &error);
    int code = denied ? cli_report(&error) : serve_until_stopped(self);
    ftree_client_close(self->client);
    return code;
}

static int run(const cli_args *args) {
    double max_frames = cli_number(args, "max-frames", DEFAULT_MAX_FRAMES);
    exporter self = {.client = args->client, .max_frames = (size_t)fmin(max_frames, INT_MAX)};
    return cli_has(args, "listen") ? serve(args, &self) : print(&self);
}

static const cli_option options[] = {
    {.name = "listen",
     .type = CLI_TEXT,
     .values = "HOST:PORT",
     .help = "serve /metrics over HTTP until Ctrl-C; port 0 picks a free one"},
    {.name = "max-frames",
     .type = CLI_COUNT,
     .values = "N",
     .help = "report at most this many moving frames individually (default 1000)"},
    {0},
};

const cli_command cli_metrics_command = {
    .name = "metrics",
    .summary = "Print or serve metrics for Prometheus",
    .description =
        "Gives requests, errors and latency by method, the time of commits, memory, and each "
        "moving frame's age, rate and warnings, in Prometheus's text format.\n"
        "With --listen it prints its URL as the last word of its first line, and asks the daemon "
        "at each scrape. While the daemon does not answer, frametree_up is 0. Anyone who can reach "
        "the port can read the metrics, which hold the names of frames.",
    .example = "frametree metrics\nframetree metrics --listen 127.0.0.1:7313",
    .options = {options},
    .run = run,
};
