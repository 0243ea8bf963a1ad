/* Converts a message that scanned as SCAN_WHOLE to msgpack-c's objects. They belong to the zone and
 * point into the message. The result is the same as that of msgpack_unpack, but this relies on the
 * scan for every check. msgpack_unpack took a quarter of the time of a pipelined lookup. */
#ifndef PROTO_WIRE_UNPACK_H
#define PROTO_WIRE_UNPACK_H

#include <msgpack.h>

/* Returns false if memory has run out. */
bool unpack_scanned(const char *bytes, msgpack_zone *zone, msgpack_object *whole);

#endif
