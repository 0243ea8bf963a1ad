#include "proto/messages/lookup_fast.h"

#include "core/tree/storage/transform.h"
#include "proto/wire/header.h"

typedef struct cursor {
    const unsigned char *at, *end;
} cursor;

static inline size_t left(const cursor *self) {
    return (size_t)(self->end - self->at);
}

static inline bool take_bytes(cursor *self, const char *bytes, size_t size) {
    if (left(self) < size || memcmp(self->at, bytes, size) != 0)
        return false;
    self->at += size;
    return true;
}

#define take(self, literal) take_bytes(self, literal, sizeof(literal) - 1)

static inline bool take_count(cursor *self, uint64_t *count) {
    size_t size = header_read_count(self->at, left(self), count);
    self->at += size;
    return size > 0;
}

static inline bool take_instant(cursor *self, ftree_time *instant) {
    uint64_t count;
    if (!take_count(self, &count) || count > INT64_MAX)
        return false;
    *instant = (ftree_time)count;
    return true;
}

static inline bool take_name(cursor *self, char name[FTREE_NAME_MAX + 1]) {
    if (left(self) < 2 || ((*self->at & 0xe0) != 0xa0 && *self->at != 0xd9))
        return false;
    size_t length = *self->at == 0xd9 ? *++self->at : *self->at & 31U;
    if (left(self) <= length)
        return false;
    self->at++;
    for (size_t i = 0; i < length; i++)
        if ((name[i] = (char)*self->at++) == '\0')
            return false;
    name[length] = '\0';
    return true;
}

static inline bool take_double(cursor *self, double *number) {
    if (left(self) <= sizeof *number || *self->at != 0xcb)
        return false;
    uint64_t bits = big_endian(self->at + 1, sizeof bits);
    memcpy(number, &bits, sizeof bits);
    self->at += 1 + sizeof bits;
    return true;
}

static inline bool take_options(cursor *self, ftree_when *time) {
    if (take(self, "\x80"))
        return true;
    time->kind = FTREE_INSTANT;
    return take(self, "\x81\xa4time") && take_instant(self, &time->instant);
}

size_t fast_read_lookup(const char *bytes, size_t available, fast_lookup *lookup) {
    cursor in = {(const unsigned char *)bytes, (const unsigned char *)bytes + available};
    if (!take(&in, "\x94\x00") || !take_count(&in, &lookup->id) || !take(&in, "\xa6lookup"))
        return 0;
    bool has_options = take(&in, "\x93");
    lookup->time = (ftree_when){FTREE_LATEST, 0};
    bool matches = (has_options || take(&in, "\x92")) && take_name(&in, lookup->target) &&
                   take_name(&in, lookup->source) &&
                   (!has_options || take_options(&in, &lookup->time));
    return matches ? available - left(&in) : 0;
}

size_t fast_read_reply(const char *bytes, size_t available, fast_reply *reply) {
    cursor in = {(const unsigned char *)bytes, (const unsigned char *)bytes + available};
    if (!take(&in, "\x94\x01") || !take_count(&in, &reply->id) || !take(&in, "\xc0\x83\xa5stamp"))
        return 0;
    ftree_vec3 *t = &reply->pose.translation;
    ftree_quat *q = &reply->pose.rotation;
    reply->has_stamp = !take(&in, "\xc0");
    reply->stamp = 0;
    bool matches = (!reply->has_stamp || take_instant(&in, &reply->stamp)) &&
                   take(&in, "\xabtranslation\x93") && take_double(&in, &t->x) &&
                   take_double(&in, &t->y) && take_double(&in, &t->z) &&
                   take(&in, "\xa8rotation\x94") && take_double(&in, &q->x) &&
                   take_double(&in, &q->y) && take_double(&in, &q->z) && take_double(&in, &q->w) &&
                   pose_is_finite(&reply->pose);
    return matches ? available - left(&in) : 0;
}

void fast_reply_to_result(const fast_reply *reply, ftree_result *result) {
    transform_set_pose(&result->transform, reply->pose);
    result->stamp = reply->stamp;
    result->has_stamp = reply->has_stamp;
    result->at_rest = result->restored = result->gap = false;
    memset(result->reserved, 0, sizeof result->reserved);
    result->root[0] = '\0';
}
