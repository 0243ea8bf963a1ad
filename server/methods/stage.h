/* `stage` lets a client send frames ahead, so that a `set` of any size is one write. The session
 * keeps them until its next `set`. All sessions together keep at most --max-frames of them. */
#ifndef SERVER_METHODS_STAGE_H
#define SERVER_METHODS_STAGE_H

#include "server/methods/handlers.h"

/* If a `set` has the option `staged`, this puts the staged frames before those in its request. The
 * request is then valid until stage_drop. */
ftree_status stage_join(rpc_call *call);
/* It does nothing if the session has staged no frames. */
void stage_drop(session *client);

#endif
