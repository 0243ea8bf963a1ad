#include "proto/messages/methods.h"

#define X(id, word, its_effect, ...)                                                               \
    [METHOD_##id] = {.name = #word, .effect = (its_effect), __VA_ARGS__},
const method_shape method_shapes[METHOD_UNKNOWN] = {RPC_METHODS(X)};
#undef X

rpc_method method_find(wire_value name) {
    rpc_method method = 0;
    while (method < METHOD_UNKNOWN && !value_equals(name, method_shapes[method].name))
        method++;
    return method;
}
