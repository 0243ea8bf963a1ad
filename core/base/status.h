/* Between a status and its code in the protocol. ftree_status_name goes the other way. */
#ifndef CORE_BASE_STATUS_H
#define CORE_BASE_STATUS_H

#include <frametree/error.h>

#include <stddef.h>

/* Returns FTREE_REFUSED for a code that this version does not know. */
ftree_status status_from_code(const char *code, size_t length);

#endif
