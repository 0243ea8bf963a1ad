#include "client/apps/viewer/query.h"

#include "client/apps/viewer/listener.h"
#include "client/formats/text/number.h"

#include <string.h>

enum {
    MAX_INSTANTS = 1000
};

/* Returns "" for a parameter that is absent or holds a NUL. */
static const char *text_in(struct MHD_Connection *asked, const char *key) {
    const char *value = NULL;
    size_t size = 0;
    MHD_lookup_connection_value_n(asked, MHD_GET_ARGUMENT_KIND, key, strlen(key), &value, &size);
    return value && strlen(value) == size ? value : "";
}

bool viewer_read_integer(struct MHD_Connection *asked, const char *key, int64_t *number,
                         ftree_error *error) {
    const char *text = text_in(asked, key);
    return !*text || text_parse_integer(text, strlen(text), number) ||
           viewer_fail(error, FTREE_INVALID, "\"%s\" is not an integer of 64 bits", key);
}

bool viewer_read_query(struct MHD_Connection *asked, viewer_query *query, ftree_error *error) {
    *query = (viewer_query){.target = text_in(asked, "target"),
                            .source = text_in(asked, "source"),
                            .time.kind = *text_in(asked, "time") ? FTREE_INSTANT : FTREE_LATEST,
                            .revision = -1};
    int64_t count = 2;
    if (!viewer_read_integer(asked, "time", &query->time.instant, error) ||
        !viewer_read_integer(asked, "from", &query->from, error) ||
        !viewer_read_integer(asked, "to", &query->to, error) ||
        !viewer_read_integer(asked, "count", &count, error) ||
        !viewer_read_integer(asked, "revision", &query->revision, error))
        return false;
    query->count = (size_t)count;
    return (query->from <= query->to && count >= 2 && count <= MAX_INSTANTS) ||
           viewer_fail(error, FTREE_INVALID, "a span must go forward, in 2 to %d instants",
                       MAX_INSTANTS);
}
