/* The public call that lists stored samples. */
#include "client/lib/client.h"
#include "core/base/error.h"
#include "proto/messages/frames.h"

static void finish_page(const client_call *call, wire_decoder *decoder, wire_value result) {
    wire_value fields[2];
    decode_fields(decoder, result, "result", (const char *[]){"samples", "cursor", NULL}, ALL_KEYS,
                  fields);
    msgpack_object_array samples =
        decode_array(decoder, decode_required(decoder, fields[0], "samples"), "samples", SIZE_MAX);
    for (uint32_t i = 0; i < samples.size && decoder->status == FTREE_OK; i++) {
        ftree_sample sample;
        decode_sample(decoder, &samples.ptr[i], &sample);
        if (!sample.parent || !sample.has_stamp)
            decode_fail(decoder, FTREE_INVALID, "a sample lacks its 'parent' or its 'stamp'");
        if (decoder->status == FTREE_OK)
            call->on_sample(call->context, &sample);
    }
    *(uint64_t *)call->out = fields[1] ? decode_count(decoder, fields[1], "cursor") : 0;
}

ftree_status ftree_client_samples(ftree_client *client, const ftree_samples_options *options,
                                  ftree_sample_fn *on_sample, void *context, ftree_error *error) {
    ftree_samples_options chosen = options ? *options : (ftree_samples_options){0};
    if ((chosen.from && !chosen.has_from) || (chosen.to && !chosen.has_to))
        return error_set(error, FTREE_INVALID, NULL,
                         "set 'has_from' to use 'from', and 'has_to' to use 'to'");
    rpc_request request = {
        METHOD_SAMPLES, .names = chosen.frames, .count = chosen.frames ? chosen.frame_count : 0,
        .from = {chosen.has_from, chosen.from}, .to = {chosen.has_to, chosen.to}};
    client_call call = {finish_page, &request.cursor, .on_sample = on_sample, .context = context,
                        .error = error};
    ftree_status status = client_call_now(client, &request, call);
    while (status == FTREE_OK && request.cursor)
        status = client_call_here(client, &request, call);
    return status;
}
