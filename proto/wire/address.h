/* HOST:PORT, [IPV6]:PORT, either of them after tls:, or unix:PATH. */
#ifndef PROTO_WIRE_ADDRESS_H
#define PROTO_WIRE_ADDRESS_H

#include <frametree/error.h>

#define DEFAULT_ADDRESS "127.0.0.1:7311"

typedef struct wire_address {
    char path[108]; /* as in sockaddr_un; "" for TCP */
    char host[256], port[6];
    bool tls;
} wire_address;

ftree_status address_parse(const char *text, wire_address *address, ftree_error *error);

#endif
