/* From the bytes of a message that scanned as SCAN_WHOLE to msgpack-c's objects, which borrow from
 * them. It gives what msgpack_unpack gives, but leans on the scan for every check; msgpack_unpack
 * took a quarter of the time of a pipelined lookup. */
#ifndef PROTO_WIRE_UNPACK_H
#define PROTO_WIRE_UNPACK_H

#include <msgpack.h>

/* False when memory has run out. */
bool unpack_scanned(const char *bytes, msgpack_zone *zone, msgpack_object *whole);

#endif
