/* Reads the parameters in a request's address. */
#ifndef CLIENT_APPS_VIEWER_QUERY_H
#define CLIENT_APPS_VIEWER_QUERY_H

#include "client/apps/viewer/api.h"

#include <microhttpd.h>

/* Leaves `number` alone if the parameter is absent, and fails if it is not an integer. */
bool viewer_read_integer(struct MHD_Connection *asked, const char *key, int64_t *number,
                         ftree_error *error);
/* Fills all but the body. The strings last as long as the request. */
bool viewer_read_query(struct MHD_Connection *asked, viewer_query *query, ftree_error *error);

#endif
