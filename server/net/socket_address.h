/* IPv4 and IPv6 addresses of sockets. */
#ifndef SERVER_NET_SOCKET_ADDRESS_H
#define SERVER_NET_SOCKET_ADDRESS_H

#include <stdbool.h>
#include <sys/socket.h>

/* Writes HOST:PORT or [IPV6]:PORT, in numbers. */
void format_socket_address(const struct sockaddr_storage *address, char *out, size_t size);
bool socket_address_is_loopback(const struct sockaddr_storage *address);

#endif
