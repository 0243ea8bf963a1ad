/* What the daemon adds to every edit: `if_revision`, the revision, the log and the report. */
#ifndef SERVER_METHODS_REVIEW_H
#define SERVER_METHODS_REVIEW_H

#include "server/methods/handlers.h"

/* Calls `write`, which makes one edit with the request's `edit` options. If the method takes the
 * option `report`, `write` packs its usual result. Any other method answers with the change. */
ftree_status review_edit(rpc_call *call, method_handler *write);

#endif
