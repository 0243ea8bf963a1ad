#include "client/apps/fleet/broker/connection.h"

#include "client/apps/fleet/broker/credentials.h"

#include <string.h>
#include <strings.h>

/* Milliseconds. With the library's defaults, a dead link would show only after minutes. */
enum {
    PING_PERIOD = 1000,
    CONNECT_TIMEOUT = 2000,
    WRITE_DEADLINE = 1000,
    RECONNECT_PAUSE = 200,
    LAST_FLUSH = 500,
    SHUTDOWN_TIMEOUT = 3000
};

const char *nats_failure_text(natsStatus status) {
    natsStatus last = NATS_OK;
    const char *text = nats_GetLastError(&last);
    if (!text || last != status)
        return natsStatus_GetText(status);
    const char *after_place = strstr(text, "): "); /* It starts with "(file.c:line): ". */
    return after_place ? after_place + 3 : text;
}

/* ---- Callbacks, on the library's threads ---- */

static void on_message(natsConnection *nats, natsSubscription *subscription, natsMsg *message,
                       void *context) {
    (void)nats, (void)subscription;
    connection *self = context;
    inbox_add(&self->inbox, natsMsg_GetSubject(message), natsMsg_GetData(message),
              (size_t)natsMsg_GetDataLength(message), false);
    natsMsg_Destroy(message);
}

static void on_up(natsConnection *nats, void *context) {
    (void)nats;
    connection *self = context;
    self->is_up = true;
    self->count++;
    fleet_log("connected to the broker");
}

static void on_down(natsConnection *nats, void *context) {
    (void)nats;
    connection *self = context;
    if (atomic_exchange(&self->is_up, false))
        fleet_log("lost the broker; trying again");
}

static void on_error(natsConnection *nats, natsSubscription *subscription, natsStatus status,
                     void *context) {
    (void)nats, (void)subscription;
    connection *self = context;
    fleet_log_once(&self->broker_problem, "the broker reports: %s", natsStatus_GetText(status));
}

/* ---- Options ---- */

static bool set_behaviour(connection *self) {
    natsOptions *options = self->options;
    const text_list *urls = &self->settings->urls;
    /* Each call returns 0 on success. A reconnect buffer of 0 bytes would mean the default. */
    return !(natsOptions_SetServers(options, urls->items, (int)urls->count) ||
             natsOptions_SetName(options, self->settings->name) ||
             natsOptions_SetNoEcho(options, true) || natsOptions_SetSendAsap(options, true) ||
             natsOptions_UseGlobalMessageDelivery(options, true) ||
             natsOptions_SetTimeout(options, CONNECT_TIMEOUT) ||
             natsOptions_SetPingInterval(options, PING_PERIOD) ||
             natsOptions_SetMaxPingsOut(options, 2) ||
             natsOptions_SetWriteDeadline(options, WRITE_DEADLINE) ||
             natsOptions_SetMaxReconnect(options, -1) ||
             natsOptions_SetReconnectWait(options, RECONNECT_PAUSE) ||
             natsOptions_SetReconnectJitter(options, RECONNECT_PAUSE, RECONNECT_PAUSE) ||
             natsOptions_SetReconnectBufSize(options, 1) ||
             natsOptions_SetFailRequestsOnDisconnect(options, true) ||
             natsOptions_SetDisconnectedCB(options, on_down, self) ||
             natsOptions_SetReconnectedCB(options, on_up, self) ||
             natsOptions_SetErrorHandler(options, on_error, self));
}

/* The library may connect to a tls:// URL in plain text unless it is told otherwise. */
static bool wants_tls(const fleet_settings *settings) {
    for (size_t i = 0; i < settings->urls.count; i++)
        if (strncasecmp(settings->urls.items[i], "tls://", 6) == 0)
            return true;
    bool daemon_uses_tls = settings->server && strncmp(settings->server, "tls:", 4) == 0;
    return settings->tls_certificate || (settings->tls_ca && !daemon_uses_tls);
}

static bool set_security(natsOptions *options, const fleet_settings *given) {
    return !((wants_tls(given) && natsOptions_SetSecure(options, true)) ||
             (given->tls_ca && natsOptions_LoadCATrustedCertificates(options, given->tls_ca)) ||
             (given->tls_certificate &&
              natsOptions_LoadCertificatesChain(options, given->tls_certificate, given->tls_key)));
}

bool connection_init(connection *self, const fleet_settings *settings) {
    *self =
        (connection){.settings = settings, .inbox = INBOX_EMPTY, .lock = PTHREAD_MUTEX_INITIALIZER};
    require_memory(natsOptions_Create(&self->options) == NATS_OK);
    if (set_behaviour(self) && set_security(self->options, settings))
        return !settings->credentials || credentials_use(self->options, settings->credentials);
    natsStatus status;
    nats_GetLastError(&status);
    fleet_log("cannot set up the connection to the broker: %s", nats_failure_text(status));
    return false;
}

/* ---- Opening and closing ---- */

static void replace(connection *self, natsConnection *nats) {
    pthread_mutex_lock(&self->lock);
    natsConnection *old = self->nats;
    self->nats = nats;
    pthread_mutex_unlock(&self->lock);
    if (old)
        natsConnection_Close(old);
    while (self->subscriptions.count > 0)
        natsSubscription_Destroy(self->subscriptions.items[--self->subscriptions.count]);
    natsConnection_Destroy(old);
}

static void on_complete(void *context) {
    ((connection *)context)->delivering--;
}

static natsStatus subscribe(connection *self, const char *owner, const char *rest) {
    subject pattern;
    snprintf(pattern.text, sizeof pattern.text, "ft.%s.%s", owner, rest);
    natsSubscription *made = NULL;
    natsStatus status = natsConnection_Subscribe(&made, self->nats, pattern.text, on_message, self);
    require_memory(status != NATS_OK || array_push(&self->subscriptions, made));
    if (status == NATS_OK && natsSubscription_SetOnCompleteCB(made, on_complete, self) == NATS_OK)
        self->delivering++;
    return status;
}

static natsStatus subscribe_all(connection *self) {
    const fleet_settings *settings = self->settings;
    if (settings->follows_all)
        return subscribe(self, "*", ">");
    natsStatus status = subscribe(self, settings->name, "beat");
    for (size_t i = 0; i < settings->followed.count && status == NATS_OK; i++)
        status = subscribe(self, settings->followed.items[i], ">");
    return status;
}

bool connection_is_closed(connection *self) {
    return !self->nats || (!self->is_up && natsConnection_IsClosed(self->nats));
}

bool connection_open(connection *self) {
    natsConnection *nats = NULL;
    natsStatus status = natsConnection_Connect(&nats, self->options);
    if (status == NATS_OK) {
        replace(self, nats);
        status = subscribe_all(self);
    }
    if (status != NATS_OK) {
        fleet_log_once(&self->connect_problem, "waiting for the broker: %s",
                       nats_failure_text(status));
        replace(self, NULL);
        return false;
    }
    self->connect_problem = 0;
    on_up(nats, self);
    if (natsConnection_IsClosed(nats))
        on_down(nats, self);
    return true;
}

void connection_destroy(connection *self) {
    if (atomic_exchange(&self->is_up, false))
        natsConnection_FlushTimeout(self->nats, LAST_FLUSH);
    replace(self, NULL);
    natsOptions_Destroy(self->options);
    /* The library leaks a message if it closes while its thread is still ending a subscription. */
    for (int waited = 0; self->delivering > 0 && waited < SHUTDOWN_TIMEOUT; waited++)
        nats_Sleep(1);
    nats_CloseAndWait(SHUTDOWN_TIMEOUT);
    free(self->subscriptions.items);
    message_batch left = inbox_take(&self->inbox, 0);
    batch_free(&left);
}

static void publish(void *context, message_type type, size_t part, const byte_buffer *message) {
    connection *self = context;
    pthread_mutex_lock(&self->lock);
    if (self->is_up && self->nats)
        natsConnection_Publish(self->nats, subject_make(self->settings->name, type, part).text,
                               message->items, (int)message->count);
    pthread_mutex_unlock(&self->lock);
}

message_sink connection_sink(connection *self) {
    return (message_sink){publish, self};
}
