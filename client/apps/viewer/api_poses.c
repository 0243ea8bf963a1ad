/* For each frame the reply has its name, a NUL and 12 little-endian doubles, which are NaN where it
 * has no pose. For an instant, one more byte is 1 if the pose bridges a gap. */
#include "client/apps/viewer/api.h"

#include "client/apps/viewer/snapshot.h"

#include <endian.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void put_pose(FILE *out, const char *name, const ftree_affine *pose) {
    uint64_t numbers[12];
    for (int i = 0; i < 12; i++) {
        union {
            double real;
            uint64_t bits;
        } number = {pose ? pose->m[i % 3][i / 3] : NAN};
        numbers[i] = htole64(number.bits);
    }
    fwrite(name, 1, strlen(name) + 1, out);
    fwrite(numbers, 1, sizeof numbers, out);
}

static void put_latest(void *out, const char *source, const ftree_result *result,
                       const ftree_error *error) {
    (void)error; /* The page shows the error when the user selects the frame. */
    ftree_affine pose = result ? ftree_transform_to_affine(&result->transform) : (ftree_affine){0};
    put_pose(out, source, result ? &pose : NULL);
}

static void put_past(void *out, const char *name, const ftree_affine *pose, bool gap) {
    put_pose(out, name, pose);
    fputc(gap, out);
}

viewer_reply viewer_poses(ftree_client *client, const viewer_query *query) {
    viewer_reply reply = viewer_binary(NULL, 0);
    FILE *out = open_memstream(&reply.body, &reply.size);
    if (!out)
        return reply;
    ftree_error error;
    ftree_lookup_options options = {.matrix = true};
    if (query->time.kind == FTREE_INSTANT) {
        options.time = query->time;
        options.hold = VIEWER_HOLD;
        viewer_snapshot(client, query->target, &options, put_past, out, &error);
    } else {
        ftree_client_lookup_many(client, query->target, NULL, 0, &options, put_latest, out, &error);
    }
    bool whole = !ferror(out);
    if (fclose(out) != 0 || !whole || error.status != FTREE_OK) {
        free(reply.body);
        reply.body = NULL;
    }
    return error.status == FTREE_OK ? reply : viewer_failure(&error);
}
