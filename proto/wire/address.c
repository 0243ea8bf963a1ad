#include "proto/wire/address.h"

#include "core/base/error.h"

#include <stdlib.h>
#include <string.h>

static bool copy_part(char *out, size_t size, const char *start, size_t length) {
    if (length == 0 || length >= size)
        return false;
    memcpy(out, start, length);
    out[length] = '\0';
    return true;
}

static bool parse_host_and_port(const char *text, wire_address *address) {
    const char *colon = strrchr(text, ':');
    if (!colon)
        return false;
    size_t length = (size_t)(colon - text), digits = strspn(colon + 1, "0123456789");
    bool bracketed = length >= 2 && text[0] == '[' && colon[-1] == ']';
    return copy_part(address->host, sizeof address->host, text + bracketed,
                     bracketed ? length - 2 : length) &&
           !strpbrk(address->host, bracketed ? "[]/" : "[]/:") && colon[1 + digits] == '\0' &&
           copy_part(address->port, sizeof address->port, colon + 1, digits) &&
           strtol(address->port, NULL, 10) <= UINT16_MAX;
}

ftree_status address_parse(const char *text, wire_address *address, ftree_error *error) {
    *address = (wire_address){0};
    if (strncmp(text, "unix:", strlen("unix:")) == 0) {
        const char *path = text + strlen("unix:");
        if (copy_part(address->path, sizeof address->path, path, strlen(path)))
            return FTREE_OK;
        return error_set(error, FTREE_INVALID, NULL,
                         "the socket's path in '%s' must have 1 to %zu bytes", text,
                         sizeof address->path - 1);
    }
    address->tls = strncmp(text, "tls:", strlen("tls:")) == 0;
    if (parse_host_and_port(address->tls ? text + strlen("tls:") : text, address))
        return FTREE_OK;
    return error_set(
        error, FTREE_INVALID, NULL,
        "'%s' is not an address: write HOST:PORT, [IPV6]:PORT, tls:HOST:PORT or unix:PATH", text);
}
