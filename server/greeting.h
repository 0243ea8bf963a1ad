/* `hello` and `info`. */
#ifndef SERVER_GREETING_H
#define SERVER_GREETING_H

#include "server/methods.h"

ftree_status call_hello(rpc_call *call);
ftree_status call_info(rpc_call *call);

#endif
