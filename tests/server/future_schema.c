/* Adds the SQL in $FUTURE_STEP to the schema's steps, as a later release would. */
#include <stdlib.h>

const char *released_step(int version) __asm__("__real_schema_step");
const char *any_step(int version) __asm__("__wrap_schema_step");

const char *any_step(int version) {
    const char *released = released_step(version);
    return released || !released_step(version - 1) ? released : getenv("FUTURE_STEP");
}
