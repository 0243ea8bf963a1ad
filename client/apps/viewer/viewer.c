/* The HTTP server. Each browser connection has its own thread and its own client for reading, so
 * the page can still be served while the daemon hangs. */
#include "client/apps/viewer/viewer.h"

#include "client/apps/viewer/access.h"
#include "client/apps/viewer/assets.h"
#include "client/apps/viewer/query.h"

#include <microhttpd.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_CONNECTIONS = 256,
    MAX_BODY_BYTES = 1 << 20,
    IDLE_SECONDS = 10,
    REPLY_SECONDS = 3 /* after this long without a reply, the page reports the daemon as gone */
};

struct viewer {
    struct MHD_Daemon *http;
    viewer_listener listener;
    viewer_access access;
    viewer_options options;
    char url[512];
    /* All writes share one client, or the daemon would warn of two publishers. */
    ftree_client *writer;
    pthread_mutex_t writer_lock;
};

typedef struct MHD_Connection request;

static const char *const common_headers[][2] = {
    {"Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'none'; "
                                "frame-ancestors 'none'"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Referrer-Policy", "no-referrer"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cache-Control", "no-store"},
    {"Allow", "GET, HEAD"},
};

/* ---- Responses. MHD_NO closes the connection. ---- */

/* Takes `response`, which may be NULL. */
static enum MHD_Result respond(request *asked, unsigned status, const char *type,
                               struct MHD_Response *response) {
    if (!response)
        return MHD_NO;
    bool ready = MHD_add_response_header(response, "Content-Type", type);
    for (size_t i = 0; ready && i < sizeof common_headers / sizeof *common_headers; i++)
        ready = MHD_add_response_header(response, common_headers[i][0], common_headers[i][1]);
    enum MHD_Result result = ready ? MHD_queue_response(asked, status, response) : MHD_NO;
    MHD_destroy_response(response);
    return result;
}

static struct MHD_Response *constant(const void *bytes, size_t size) {
    return MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_PERSISTENT);
}

static enum MHD_Result send_text(request *asked, unsigned status, const char *literal) {
    return respond(asked, status, "text/plain; charset=utf-8", constant(literal, strlen(literal)));
}

static enum MHD_Result send_reply(request *asked, viewer_reply reply) {
    if (!reply.body)
        return send_text(asked, MHD_HTTP_INTERNAL_SERVER_ERROR, "The answer could not be built.");
    if (reply.is_borrowed)
        return respond(asked, reply.status, reply.type, constant(reply.body, reply.size));
    struct MHD_Response *response =
        MHD_create_response_from_buffer(reply.size, reply.body, MHD_RESPMEM_MUST_FREE);
    if (!response)
        free(reply.body);
    return respond(asked, reply.status, reply.type, response);
}

/* The page's links are relative, so its address must end in a slash. */
static enum MHD_Result send_to_page(const viewer *self, request *asked) {
    char location[sizeof self->access.prefix + 1];
    snprintf(location, sizeof location, "%s/", self->access.prefix);
    struct MHD_Response *response = constant("", 0);
    if (response)
        MHD_add_response_header(response, "Location", location);
    return respond(asked, MHD_HTTP_FOUND, "text/plain", response);
}

/* ---- A connection's client ---- */

static void on_connection(void *context, request *connection, void **slot,
                          enum MHD_ConnectionNotificationCode event) {
    (void)context, (void)connection;
    ftree_client **client = *slot;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *slot = calloc(1, sizeof(ftree_client *));
    } else if (client) {
        if (*client)
            ftree_client_close(*client);
        free(client);
    }
}

/* Opens the client at its first use, so that a refused request costs the daemon nothing. */
static ftree_client *client_of(const viewer *self, request *asked, ftree_error *error) {
    ftree_client **client =
        MHD_get_connection_info(asked, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    if (!client) {
        viewer_fail(error, FTREE_NO_MEMORY, "out of memory");
        return NULL;
    }
    if (!*client)
        ftree_client_open(&self->options.daemon, client, error);
    return *client;
}

/* ---- Requests ---- */

/* The body of a request that was admitted. */
typedef ARRAY(char) request_body;

#define WRITE_PATH "/api/joints"

static const struct {
    const char *path;
    viewer_answer_fn *answer;
} reads[] = {
    {"/api/frames", viewer_frames}, {"/api/poses", viewer_poses}, {"/api/lookup", viewer_lookup},
    {"/api/trail", viewer_trail},   {"/api/gaps", viewer_gaps},   {"/api/log", viewer_log},
};

static enum MHD_Result ask_daemon(const viewer *self, request *asked, viewer_answer_fn *answer) {
    ftree_error error;
    viewer_query query;
    ftree_client *client =
        viewer_read_query(asked, &query, &error) ? client_of(self, asked, &error) : NULL;
    return send_reply(asked, client ? answer(client, &query) : viewer_failure(&error));
}

static enum MHD_Result write_to_daemon(viewer *self, request *asked, const char *body) {
    ftree_error error;
    pthread_mutex_lock(&self->writer_lock);
    if (!self->writer)
        ftree_client_open(&self->options.daemon, &self->writer, &error);
    viewer_reply reply =
        self->writer ? viewer_set_joints(self->writer, body) : viewer_failure(&error);
    pthread_mutex_unlock(&self->writer_lock);
    return send_reply(asked, reply);
}

static enum MHD_Result send_mesh(const viewer *self, request *asked) {
    int64_t number = -1;
    viewer_read_integer(asked, "number", &number, &(ftree_error){0});
    viewer_reply reply = viewer_mesh_reply(self->options.models, number);
    return reply.body ? send_reply(asked, reply)
                      : send_text(asked, MHD_HTTP_NOT_FOUND, "There is no such mesh.");
}

static enum MHD_Result route_read(const viewer *self, request *asked, const char *path) {
    if (*path == '\0')
        return send_to_page(self, asked);
    const char *file = strcmp(path, "/") == 0 ? "/index.html" : path;
    for (const viewer_asset *asset = viewer_assets; asset->path; asset++)
        if (strcmp(file, asset->path) == 0)
            return respond(asked, MHD_HTTP_OK, asset->type, constant(asset->bytes, asset->size));
    for (size_t i = 0; i < sizeof reads / sizeof *reads; i++)
        if (strcmp(path, reads[i].path) == 0)
            return ask_daemon(self, asked, reads[i].answer);
    if (strcmp(path, "/api/models") == 0)
        return send_reply(asked,
                          viewer_describe_models(self->options.models, self->options.can_edit));
    if (strcmp(path, "/api/mesh") == 0)
        return send_mesh(self, asked);
    return send_text(asked, MHD_HTTP_NOT_FOUND, "There is no such page.");
}

static const char *header(request *asked, const char *name) {
    return MHD_lookup_connection_value(asked, MHD_HEADER_KIND, name);
}

static bool is_read(const char *method) {
    return strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0;
}

static enum MHD_Result admit(const viewer *self, request *asked, const char *path,
                             const char *method, void **body) {
    const char *origin = header(asked, "Origin");
    const char *refusal = viewer_access_refusal(&self->access, header(asked, "Host"), origin, path);
    if (!refusal && !is_read(method)) {
        if (!self->options.can_edit || strcmp(method, "POST") != 0 ||
            strcmp(path + strlen(self->access.prefix), WRITE_PATH) != 0)
            return send_text(asked, MHD_HTTP_METHOD_NOT_ALLOWED,
                             "The viewer is read-only, except for joints with --edit.");
        refusal = viewer_write_refusal(origin, header(asked, "Content-Type"));
    }
    if (refusal)
        return send_text(asked, MHD_HTTP_FORBIDDEN, refusal);
    *body = calloc(1, sizeof(request_body));
    return *body ? MHD_YES : MHD_NO;
}

static enum MHD_Result receive(request_body *body, const char *bytes, size_t *size) {
    if (*size > MAX_BODY_BYTES - body->count || !array_reserve(body, body->count + *size + 1))
        return MHD_NO;
    memcpy(body->items + body->count, bytes, *size);
    body->count += *size;
    body->items[body->count] = '\0';
    *size = 0;
    return MHD_YES;
}

/* This is called after the headers, then for each part of a body, and then once more. An answer
 * before that last call would close the connection. */
static enum MHD_Result on_request(void *context, request *asked, const char *path,
                                  const char *method, const char *version, const char *bytes,
                                  size_t *size, void **slot) {
    (void)version;
    viewer *self = context;
    request_body *body = *slot;
    if (!body)
        return admit(self, asked, path, method, slot);
    if (is_read(method))
        return *size > 0 ? MHD_NO : route_read(self, asked, path + strlen(self->access.prefix));
    if (*size > 0)
        return receive(body, bytes, size);
    return write_to_daemon(self, asked, body->items ? body->items : "");
}

static void on_completed(void *context, request *asked, void **slot,
                         enum MHD_RequestTerminationCode why) {
    (void)context, (void)asked, (void)why;
    request_body *body = *slot;
    if (body)
        free(body->items);
    free(body);
}

/* ---- Starting and stopping ---- */

static bool serve(viewer *self, ftree_error *error) {
    unsigned flags = MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC;
    /* clang-format off */
    self->http = MHD_start_daemon(flags, 0, NULL, NULL, on_request, self,
                                  MHD_OPTION_LISTEN_SOCKET, self->listener.fd,
                                  MHD_OPTION_NOTIFY_CONNECTION, on_connection, NULL,
                                  MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL,
                                  MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS,
                                  MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
                                  MHD_OPTION_END);
    /* clang-format on */
    return self->http || viewer_fail(error, FTREE_NO_MEMORY, "cannot start the web server");
}

viewer *viewer_start(const viewer_options *options, ftree_error *error) {
    viewer *self = calloc(1, sizeof *self);
    if (!self) {
        viewer_fail(error, FTREE_NO_MEMORY, "out of memory");
        return NULL;
    }
    *self = (viewer){.options = *options, .writer_lock = PTHREAD_MUTEX_INITIALIZER};
    ftree_client_options *daemon = &self->options.daemon;
    daemon->lazy = true;
    if (daemon->timeout == 0)
        daemon->timeout = REPLY_SECONDS;

    if (viewer_listen(options->listen, &self->listener, error)) {
        if (viewer_access_init(&self->access, &self->listener, daemon, options->can_edit, error) &&
            serve(self, error)) {
            snprintf(self->url, sizeof self->url, "http://%s%s/", self->listener.authority,
                     self->access.prefix);
            return self;
        }
        close(self->listener.fd);
    }
    free(self);
    return NULL;
}

const char *viewer_url(const viewer *self) {
    return self->url;
}

void viewer_stop(viewer *self) {
    MHD_stop_daemon(self->http); /* closes the listener */
    if (self->writer)
        ftree_client_close(self->writer);
    free(self);
}
