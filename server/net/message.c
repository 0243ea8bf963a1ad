#include "server/net/message.h"

static bool drop_repeated_names(const ftree_tree *tree, rpc_request *request) {
    const char **names = (const char **)request->names; /* The decoder allocated this array. */
    hash_index seen = {0};
    if (!index_reserve(&seen, request->count))
        return false;
    for (size_t i = 0; i < request->count; i++) {
        const char *name = name_trim(names[i]);
        index_probe probe = index_start(tree_hash(tree, name));
        uint32_t earlier;
        do
            earlier = index_next(&seen, &probe);
        while (earlier != INDEX_NONE && strcmp(names[earlier], name) != 0);
        if (earlier == INDEX_NONE) {
            names[seen.count] = name;
            index_insert(&seen, probe.hash, seen.count);
        }
    }
    request->count = seen.count;
    index_free(&seen);
    return true;
}

void message_decode(const ftree_tree *tree, wire_decoder *decoder, rpc_method method,
                    const rpc_message *message, rpc_request *request) {
    request_decode(decoder, method, message->params, request);
    if (decoder->status == FTREE_OK && request->count > 1 &&
        method_takes(&method_shapes[method], PARAMETER_SOURCES) &&
        !drop_repeated_names(tree, request))
        decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
}
