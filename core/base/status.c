#include "core/base/status.h"

#include <string.h>

static const char *const status_names[] = {
    [FTREE_OK] = "ok",
    [FTREE_INVALID] = "invalid",
    [FTREE_UNKNOWN_METHOD] = "unknown_method",
    [FTREE_UNKNOWN_FRAME] = "unknown_frame",
    [FTREE_UNKNOWN_JOINT] = "unknown_joint",
    [FTREE_DISCONNECTED] = "disconnected",
    [FTREE_CYCLE] = "cycle",
    [FTREE_CONFLICT] = "conflict",
    [FTREE_NO_DATA] = "no_data",
    [FTREE_TOO_OLD] = "too_old",
    [FTREE_TOO_NEW] = "too_new",
    [FTREE_STALE] = "stale",
    [FTREE_SHEARED] = "sheared",
    [FTREE_NOT_RIGID] = "not_rigid",
    [FTREE_SINGULAR] = "singular",
    [FTREE_TIMEOUT] = "timeout",
    [FTREE_LIMIT] = "limit",
    [FTREE_DENIED] = "denied",
    [FTREE_STORAGE] = "storage",
    [FTREE_GAP] = "gap",
    [FTREE_LOCKED] = "locked",
    [FTREE_REFUSED] = "refused",
    [FTREE_UNREACHABLE] = "unreachable",
    [FTREE_NO_REPLY] = "no_reply",
    [FTREE_PROTOCOL] = "protocol",
    [FTREE_NO_MEMORY] = "no_memory",
    [FTREE_PENDING] = "pending",
};

const char *ftree_status_name(ftree_status status) {
    return (unsigned)status <= FTREE_PENDING && status_names[status] ? status_names[status]
                                                                     : "unknown";
}

ftree_status status_from_code(const char *code, size_t length) {
    for (ftree_status status = FTREE_INVALID; status < FTREE_REFUSED; status++)
        if (status_names[status] && strlen(status_names[status]) == length &&
            !memcmp(status_names[status], code, length))
            return status;
    return FTREE_REFUSED;
}
