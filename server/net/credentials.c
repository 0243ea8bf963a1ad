#include "server/net/credentials.h"

#include "core/base/error.h"

#include <sys/stat.h>

static session_access access_of(const access_rule *rule) {
    return rule->guard.count > 0 ? ACCESS_WRITE : ACCESS_READ;
}

session_access credentials_check(const server *self, const char *token, const access_rule **rule) {
    bool writes = token_matches(&self->token, token);
    bool reads = token_matches(&self->read_token, token);
    *rule = access_file_find(&self->access, token);
    return *rule ? access_of(*rule) : writes ? ACCESS_WRITE : reads ? ACCESS_READ : ACCESS_NONE;
}

static ftree_status read_rules(const server *self, access_file *rules, ftree_error *error) {
    const char *path = self->settings->access_file;
    ftree_status status = access_file_read(rules, path, error);
    const access_rule *writer = access_file_find_known(rules, self->token.text);
    const access_rule *twice =
        writer ? writer : access_file_find_known(rules, self->read_token.text);
    if (!twice)
        return status;
    error_format(error, FTREE_INVALID, NULL, "%s, line %zu: the token is the same as that of %s",
                 path, twice->line, writer ? "--token-file" : "--read-token-file");
    access_file_free(rules);
    return FTREE_INVALID;
}

ftree_status credentials_load(server *self, ftree_error *error) {
    const server_settings *settings = self->settings;
    ftree_status status = FTREE_OK;
    if (settings->token_file)
        status = token_read(settings->token_file, &self->token, error);
    if (status == FTREE_OK && settings->read_token_file)
        status = token_read(settings->read_token_file, &self->read_token, error);
    if (status == FTREE_OK && token_matches(&self->token, self->read_token.text))
        return error_set(error, FTREE_INVALID, NULL,
                         "the read token is the same as the token, so it would grant writes; put a "
                         "different token in each file");
    return status == FTREE_OK && settings->access_file ? read_rules(self, &self->access, error)
                                                       : status;
}

void credentials_free(server *self) {
    access_file_free(&self->access);
    tls_context_free(self->tls);
}

/* ---- Reloading ---- */

/* A pipe would block the loop, or would seem to be empty. */
static ftree_status check_regular(const char *path, ftree_error *error) {
    struct stat status;
    return stat(path, &status) != 0 || S_ISREG(status.st_mode)
               ? FTREE_OK
               : error_set(error, FTREE_INVALID, NULL, "%s is not a regular file", path);
}

/* Returns the number of sessions that it has closed. */
static size_t apply_rules(server *self, const access_file *rules) {
    size_t closed = 0;
    list_node *all = &self->connections.all;
    for (list_node *at = all->next, *next = at->next; at != all; at = next, next = at->next) {
        session *client = container_of(at, session, conn.in_pool);
        if (!client->rule)
            continue;
        const access_rule *rule = access_file_find_known(rules, client->rule->token);
        session_set_rule(client, rule);
        client->access = rule ? access_of(rule) : ACCESS_NONE;
        if (!rule)
            connection_close(&client->conn);
        closed += !rule;
    }
    return closed;
}

static bool lacks_a_token(const access_file *rules, const access_file *old) {
    for (size_t i = 0; i < old->rules.count; i++)
        if (!access_file_find_known(rules, old->rules.items[i].token))
            return true;
    return false;
}

static bool reload_rules(server *self) {
    const char *path = self->settings->access_file;
    access_file rules;
    ftree_error error;
    if (check_regular(path, &error) != FTREE_OK || read_rules(self, &rules, &error) != FTREE_OK) {
        log_line("kept the old access rules: %s", error.message);
        return false;
    }
    bool revoked = lacks_a_token(&rules, &self->access);
    size_t closed = apply_rules(self, &rules);
    access_file_free(&self->access);
    self->access = rules;
    log_line("reloaded %s (clients: %zu; connections closed: %zu)", path, rules.rules.count,
             closed);
    return revoked;
}

static void reload_certificate(server *self) {
    const char *certificate = self->settings->tls_cert, *key = self->settings->tls_key;
    tls_context *fresh;
    ftree_error error;
    if (check_regular(certificate, &error) != FTREE_OK || check_regular(key, &error) != FTREE_OK ||
        tls_context_for_server(certificate, key, &fresh, &error) != FTREE_OK) {
        log_line("kept the old certificate: %s", error.message);
        return;
    }
    tls_context_free(self->tls);
    self->tls = fresh;
    log_line("reloaded %s", certificate);
}

bool credentials_reload(server *self) {
    bool revoked = self->settings->access_file && reload_rules(self);
    if (self->tls)
        reload_certificate(self);
    if (!self->settings->access_file && !self->tls)
        log_line("SIGHUP reloads --access and --tls-cert, and this daemon has neither");
    return revoked;
}
