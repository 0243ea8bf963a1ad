#include "client/apps/viewer/access.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

static bool is_set(const char *text) {
    return text && *text;
}

/* Returns true if the viewer may have rights that other users of this machine lack. That is so if
 * it has a token, from any source, or connects through a Unix socket. */
static bool is_privileged(const ftree_client_options *daemon) {
    const char *address = daemon->address ? daemon->address : getenv("FRAMETREE_SERVER");
    return is_set(daemon->token) || is_set(getenv("FRAMETREE_TOKEN")) ||
           is_set(getenv("FRAMETREE_TOKEN_FILE")) || (address && strncmp(address, "unix:", 5) == 0);
}

bool viewer_access_init(viewer_access *access, const viewer_listener *listener,
                        const ftree_client_options *daemon, bool can_edit, ftree_error *error) {
    *access = (viewer_access){.listener = listener};
    gethostname(access->machine, sizeof access->machine - 1);
    if (listener->loopback && !can_edit && !is_privileged(daemon))
        return true;

    unsigned char key[VIEWER_KEY_BYTES];
    if (getentropy(key, sizeof key) != 0)
        return viewer_fail(error, FTREE_DENIED, "cannot make a random key: %s", strerror(errno));
    access->prefix[0] = '/';
    for (size_t i = 0; i < sizeof key; i++)
        snprintf(access->prefix + 1 + 2 * i, 3, "%02x", key[i]);
    return true;
}

static bool is_this_machine(const viewer_access *access, const char *name) {
    size_t length = strlen(access->machine);
    return length > 0 && strncasecmp(name, access->machine, length) == 0 &&
           (name[length] == '\0' || strcasecmp(name + length, ".local") == 0);
}

/* Another site can point its own DNS name at this machine, but it cannot do that with an IP
 * address. Any port is accepted, because a container or a tunnel changes the port. */
static bool is_our_host(const viewer_access *access, const char *header) {
    char host[VIEWER_HOST_SIZE];
    int port;
    if (!viewer_split_address(header, host, &port))
        return false;
    viewer_host_kind kind = viewer_classify_host(host);
    if (kind == VIEWER_HOST_LOOPBACK || strcasecmp(host, access->listener->host) == 0)
        return true;
    return !access->listener->loopback &&
           (kind != VIEWER_HOST_NAME || is_this_machine(access, host));
}

static bool is_origin_of(const char *origin, const char *scheme, const char *host) {
    size_t length = strlen(scheme);
    return strncmp(origin, scheme, length) == 0 && strcasecmp(origin + length, host) == 0;
}

/* Compares in constant time, so that timing does not reveal the key. */
static bool has_prefix(const char *path, const char *prefix) {
    size_t length = strlen(prefix);
    if (strlen(path) < length)
        return false;
    volatile int difference = 0;
    for (size_t i = 0; i < length; i++)
        difference |= path[i] ^ prefix[i];
    return difference == 0;
}

const char *viewer_access_refusal(const viewer_access *access, const char *host, const char *origin,
                                  const char *path) {
    if (!host || !is_our_host(access, host))
        return "The viewer does not answer to this host name. Use its IP address, or give the name "
               "to --listen.";
    if (origin && !is_origin_of(origin, "http://", host) && !is_origin_of(origin, "https://", host))
        return "The viewer does not answer other sites.";
    if (!has_prefix(path, access->prefix))
        return "The key is missing or wrong. Open the whole URL that frametree view printed.";
    return NULL;
}

const char *viewer_write_refusal(const char *origin, const char *content_type) {
    bool is_json = content_type && strcmp(content_type, "application/json") == 0;
    return origin && is_json ? NULL : "Only the viewer's own page may set joints.";
}
