/* `hello` and `info`. */
#ifndef SERVER_HELLO_H
#define SERVER_HELLO_H

#include "server/methods.h"

ftree_status call_hello(rpc_call *call);
ftree_status call_info(rpc_call *call);

#endif
