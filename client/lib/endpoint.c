#include "client/lib/endpoint.h"

#include "core/base/error.h"
#include "core/base/name.h"

#include <stdio.h>
#include <stdlib.h>

#define DEFAULT_TIMEOUT 10

const char *endpoint_setting(const char *given, const char *variable) {
    const char *value = given ? given : getenv(variable);
    return given || (value && value[0]) ? value : NULL;
}

static ftree_status read_token(const char *given, wire_token *token, ftree_error *error) {
    const char *text = endpoint_setting(given, "FRAMETREE_TOKEN");
    const char *path = endpoint_setting(NULL, "FRAMETREE_TOKEN_FILE");
    if (!text)
        return path ? token_read(path, token, error) : FTREE_OK;
    if (strlen(text) > TOKEN_MAX)
        return error_set(error, FTREE_INVALID, NULL, "the token is longer than %d bytes",
                         TOKEN_MAX);
    memcpy(token->text, text, strlen(text) + 1);
    return FTREE_OK;
}

ftree_status endpoint_read(const ftree_client_options *options, client_endpoint *endpoint,
                           ftree_error *error) {
    ftree_client_options chosen = options ? *options : (ftree_client_options){0};
    if (!(chosen.timeout >= 0))
        return error_set(error, FTREE_INVALID, NULL, "'timeout' must be 0 or more");
    if (chosen.name && name_check(chosen.name, "connection", error) != FTREE_OK)
        return FTREE_INVALID;
    const char *address = endpoint_setting(chosen.address, "FRAMETREE_SERVER");
    address = address ? address : DEFAULT_ADDRESS;

    *endpoint = (client_endpoint){.timeout = chosen.timeout > 0 ? fmin(chosen.timeout, 1e9)
                                                                : DEFAULT_TIMEOUT,
                                  .probes = chosen.timeout == 0};
    snprintf(endpoint->label, sizeof endpoint->label, "%s", address);
    snprintf(endpoint->name, sizeof endpoint->name, "%s", chosen.name ? chosen.name : "");
    ftree_status status = address_parse(address, &endpoint->address, error);
    return status == FTREE_OK ? read_token(chosen.token, &endpoint->token, error) : status;
}
