/* The handler of `samples`. */
#include "server/archive/archive.h"
#include "server/archive/page.h"
#include "server/methods/heavy.h"
#include "server/methods/past.h"
#include "server/watch/read.h"
#include "server/work/cost.h"

static ftree_status read_samples(const ftree_tree *tree, const rpc_request *request, wait_mode mode,
                                 wire_buffer *out, ftree_error *error) {
    (void)mode;
    return page_pack(tree, request, out, error);
}

static ftree_status read_page(rpc_call *call) {
    return read_run(read_samples, call->tree, &call->request, READ_NOW, call->out, &call->error);
}

ftree_status call_samples(rpc_call *call) {
    if (archive_if_usable(call->client->server->archive))
        return past_run(call, read_samples, false);
    return heavy_run(call, read_page, cost_of_samples(call->tree));
}
