/* The HTTP server. Each browser connection has its own thread and its own client. So only constants
 * are shared, and the page can still be served while the daemon hangs. */
#include "client/apps/viewer/viewer.h"

#include "client/apps/viewer/access.h"
#include "client/apps/viewer/api.h"
#include "client/apps/viewer/assets.h"

#include <microhttpd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_CONNECTIONS = 256,
    IDLE_SECONDS = 10,
    REPLY_SECONDS = 3 /* after this long without a reply, the page reports the daemon as gone */
};

struct viewer {
    struct MHD_Daemon *http;
    viewer_listener listener;
    viewer_access access;
    ftree_client_options daemon;
    char url[512];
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
        ftree_client_open(&self->daemon, client, error);
    return *client;
}

/* ---- Requests ---- */

/* Returns a parameter of the query. If it is absent or holds a NUL, returns "", which is refused as
 * a name. */
static const char *name_in(request *asked, const char *key) {
    const char *value = NULL;
    size_t size = 0;
    MHD_lookup_connection_value_n(asked, MHD_GET_ARGUMENT_KIND, key, strlen(key), &value, &size);
    return value && strlen(value) == size ? value : "";
}

static enum MHD_Result route(const viewer *self, request *asked, const char *path) {
    if (*path == '\0')
        return send_to_page(self, asked);
    const char *file = strcmp(path, "/") == 0 ? "/index.html" : path;
    for (const viewer_asset *asset = viewer_assets; asset->path; asset++)
        if (strcmp(file, asset->path) == 0)
            return respond(asked, MHD_HTTP_OK, asset->type, constant(asset->bytes, asset->size));

    bool frames = strcmp(path, "/api/frames") == 0, poses = strcmp(path, "/api/poses") == 0;
    if (!frames && !poses && strcmp(path, "/api/lookup") != 0)
        return send_text(asked, MHD_HTTP_NOT_FOUND, "There is no such page.");
    ftree_error error;
    ftree_client *client = client_of(self, asked, &error);
    if (!client)
        return send_reply(asked, viewer_failure(&error));
    if (frames)
        return send_reply(asked, viewer_frames(client));
    const char *target = name_in(asked, "target");
    if (poses)
        return send_reply(asked, viewer_poses(client, target));
    return send_reply(asked, viewer_lookup(client, target, name_in(asked, "source")));
}

/* This is called after the headers, then for each part of a body, and then once more. An answer
 * before that last call would close the connection. */
static enum MHD_Result on_request(void *context, request *asked, const char *path,
                                  const char *method, const char *version, const char *body,
                                  size_t *body_size, void **admitted) {
    (void)version, (void)body;
    const viewer *self = context;
    if (*admitted)
        return *body_size > 0 ? MHD_NO : route(self, asked, path + strlen(self->access.prefix));

    const char *refusal = viewer_access_refusal(
        &self->access, MHD_lookup_connection_value(asked, MHD_HEADER_KIND, "Host"),
        MHD_lookup_connection_value(asked, MHD_HEADER_KIND, "Origin"), path);
    if (refusal)
        return send_text(asked, MHD_HTTP_FORBIDDEN, refusal);
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
        return send_text(asked, MHD_HTTP_METHOD_NOT_ALLOWED, "The viewer is read-only.");
    *admitted = context;
    return MHD_YES;
}

/* ---- Starting and stopping ---- */

static bool serve(viewer *self, ftree_error *error) {
    unsigned flags = MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC;
    /* clang-format off */
    self->http = MHD_start_daemon(flags, 0, NULL, NULL, on_request, self,
                                  MHD_OPTION_LISTEN_SOCKET, self->listener.fd,
                                  MHD_OPTION_NOTIFY_CONNECTION, on_connection, NULL,
                                  MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS,
                                  MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
                                  MHD_OPTION_END);
    /* clang-format on */
    return self->http || viewer_fail(error, FTREE_NO_MEMORY, "cannot start the web server");
}

viewer *viewer_start(const char *listen, const ftree_client_options *daemon, ftree_error *error) {
    viewer *self = calloc(1, sizeof *self);
    if (!self) {
        viewer_fail(error, FTREE_NO_MEMORY, "out of memory");
        return NULL;
    }
    self->daemon = *daemon;
    self->daemon.lazy = true;
    if (self->daemon.timeout == 0)
        self->daemon.timeout = REPLY_SECONDS;

    if (viewer_listen(listen, &self->listener, error)) {
        if (viewer_access_init(&self->access, &self->listener, daemon, error) &&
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
    free(self);
}
