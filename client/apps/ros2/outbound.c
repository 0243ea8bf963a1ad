#include "client/apps/ros2/outbound.h"

#include "client/apps/ros2/log.h"
#include "core/base/instant.h"
#include "core/base/monotonic.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WINDOW = 256 /* lookups in flight, and so transforms in a message on /tf */
};

/* Seconds. */
static const double STOPPED = 0.25; /* without a new sample, after which --restamp applies */
static const double OTHER_CLOCK =
    3600; /* a stamp this far from the domain's time is not on its clock */

typedef struct frame {
    char *name, *parent; /* in the daemon; a root has no parent */
    ftree_kind kind;
    bool is_published, is_rigid;
    bool was_sent;
    ftree_time newest;     /* the stamp of its newest sample */
    double newest_at;      /* when that arrived, on the monotonic clock */
    ros_transform message; /* borrows the names; a moving frame's is the last one sent */
} frame;

/* Sorted by name. */
typedef struct listing {
    frame *items;
    size_t count, capacity;
    bool out_of_memory;
} listing;

/* The reasons for not publishing a frame. Each is logged once. */
typedef enum omission {
    NOT_RIGID,
    NAME_TAKEN,
    BAD_STAMP,
    OMISSIONS
} omission;

struct outbound {
    ftree_client *client;
    const domain *to;
    const inbound *heard;
    const settings *wanted;
    listing known, fresh;
    ros_transform *statics; /* as last written; borrows from `known` */
    size_t static_count;
    bool reported[OMISSIONS], write_fails;
    ftree_result results[WINDOW];
    ftree_error errors[WINDOW];
};

outbound *outbound_create(ftree_client *client, const domain *to, const inbound *heard,
                          const settings *wanted) {
    outbound *self = calloc(1, sizeof *self);
    if (self) {
        self->client = client;
        self->to = to;
        self->heard = heard;
        self->wanted = wanted;
    }
    return self;
}

static void free_listing(listing *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].name);
        free(list->items[i].parent);
    }
    free(list->items);
    *list = (listing){0};
}

void outbound_destroy(outbound *self) {
    if (!self)
        return;
    free_listing(&self->known);
    free(self->statics);
    free(self);
}

/* Returns false. */
static bool leave_out(outbound *self, const frame *left, omission why) {
    static const char *const reasons[] = {
        [NOT_RIGID] = "tf cannot carry scale or shear",
        [NAME_TAKEN] =
            "its name or its parent's clashes with a frame of this domain once --prefix is removed",
        [BAD_STAMP] = "its stamp does not fit a ROS time"};
    if (!self->reported[why])
        bridge_log("not publishing \"%s\" or other frames like it: %s", left->name, reasons[why]);
    self->reported[why] = true;
    return false;
}

static bool put_pose(ros_transform *message, const ftree_transform *transform) {
    ftree_vec3 t = transform->pose.translation;
    ftree_quat q = transform->pose.rotation;
    message->transform = (geometry_msgs_msg_dds__Transform_){{t.x, t.y, t.z}, {q.x, q.y, q.z, q.w}};
    return transform->form == FTREE_FORM_POSE;
}

static bool is_same(const ros_transform *a, const ros_transform *b) {
    const geometry_msgs_msg_dds__Vector3_ *s = &a->transform.translation,
                                          *t = &b->transform.translation;
    const geometry_msgs_msg_dds__Quaternion_ *p = &a->transform.rotation,
                                             *q = &b->transform.rotation;
    return a->header.stamp.sec == b->header.stamp.sec &&
           a->header.stamp.nanosec == b->header.stamp.nanosec && s->x == t->x && s->y == t->y &&
           s->z == t->z && p->x == q->x && p->y == q->y && p->z == q->z && p->w == q->w &&
           strcmp(a->child_frame_id, b->child_frame_id) == 0 &&
           strcmp(a->header.frame_id, b->header.frame_id) == 0;
}

static bool write_message(outbound *self, dds_entity_t writer, ros_transform *transforms,
                          size_t count) {
    ros_tf_message message = {{(uint32_t)count, (uint32_t)count, transforms, false}};
    dds_return_t result = dds_write(writer, &message);
    if (result < 0 && !self->write_fails)
        bridge_log("cannot write to the domain: %s", dds_strretcode(result));
    self->write_fails = result < 0;
    return result >= 0;
}

/* ---- Which frames go out, and under what names ---- */

/* Returns true if this run has received the frame, or an earlier run wrote its samples. */
static bool came_from_domain(const outbound *self, const ftree_frame_info *info) {
    for (size_t i = 0; info->frame.kind == FTREE_DYNAMIC && i < info->publisher_count; i++)
        if (strcmp(info->publishers[i], self->wanted->name) == 0)
            return true;
    return relay_has_heard(self->heard->relay, info->frame.name);
}

static void note_frame(void *context, const ftree_frame_info *info) {
    outbound *self = context;
    listing *list = &self->fresh;
    if (!array_reserve(list, list->count + 1)) {
        list->out_of_memory = true;
        return;
    }
    bool is_root = info->frame.kind == FTREE_ROOT;
    frame *next = &list->items[list->count++];
    *next = (frame){.name = strdup(info->frame.name),
                    .parent = is_root ? NULL : strdup(info->frame.parent),
                    .kind = info->frame.kind,
                    .newest = info->samples > 0 ? info->newest : TIME_MIN,
                    .newest_at = monotonic_now() - info->age,
                    .is_published = !is_root && !came_from_domain(self, info)};
    next->is_rigid = put_pose(&next->message, &info->frame.transform);
    list->out_of_memory = list->out_of_memory || !next->name || (!is_root && !next->parent);
}

static int compare(const void *a, const void *b) {
    return strcmp(((const frame *)a)->name, ((const frame *)b)->name);
}

/* Returns a frame's name in the domain, which is without the prefix. Returns NULL if one of the
 * domain's own frames already has that name there. */
static char *name_in_domain(const outbound *self, char *name) {
    const char *prefix = self->wanted->prefix;
    size_t length = strlen(prefix);
    if (strncmp(name, prefix, length) == 0 && name[length] != '\0' && name[length] != '/')
        return name + length;
    char prefixed[FTREE_NAME_MAX + 2];
    snprintf(prefixed, sizeof prefixed, "%s%s", prefix, name);
    frame key = {.name = prefixed};
    return bsearch(&key, self->fresh.items, self->fresh.count, sizeof key, compare) ? NULL : name;
}

/* Puts the domain's names into the frame's message. Returns false if it must not be published. */
static bool set_names(outbound *self, frame *out) {
    out->message.child_frame_id = name_in_domain(self, out->name);
    out->message.header.frame_id = name_in_domain(self, out->parent);
    if (!out->message.child_frame_id || !out->message.header.frame_id)
        return leave_out(self, out, NAME_TAKEN);
    if (out->kind != FTREE_STATIC)
        return true;
    return out->is_rigid ? !static_record_has(&self->heard->static_record, &out->message)
                         : leave_out(self, out, NOT_RIGID);
}

/* A new listener gets only a writer's last message, so each message holds all static frames. Takes
 * ownership of `statics`. */
static void write_statics(outbound *self, ros_transform *statics, size_t count) {
    bool changed = count != self->static_count;
    for (size_t i = 0; !changed && i < count; i++)
        changed = !is_same(&statics[i], &self->statics[i]);
    bool written = !changed || write_message(self, self->to->static_writer, statics, count);
    free(self->statics);
    self->statics = statics;
    self->static_count = written ? count : SIZE_MAX; /* SIZE_MAX forces another write */
}

ftree_status outbound_survey(outbound *self, ftree_error *error) {
    listing *list = &self->fresh;
    ftree_status status = ftree_client_frames(self->client, note_frame, self, error);
    ros_transform *statics = calloc(list->count + 1, sizeof *statics);
    if (status == FTREE_OK && (list->out_of_memory || !statics)) {
        *error = (ftree_error){.status = FTREE_NO_MEMORY, .message = "out of memory"};
        status = FTREE_NO_MEMORY;
    }
    if (status != FTREE_OK) {
        free(statics);
        free_listing(list);
        return status;
    }

    if (list->count > 0)
        qsort(list->items, list->count, sizeof(frame), compare);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        frame *each = &list->items[i];
        each->is_published = each->is_published && set_names(self, each);
        if (each->is_published && each->kind == FTREE_STATIC)
            statics[count++] = each->message;
    }
    write_statics(self, statics, count);
    free_listing(&self->known);
    self->known = *list;
    *list = (listing){0};
    return FTREE_OK;
}

/* ---- Moving frames ---- */

static bool may_restamp(const outbound *self, const frame *moving) {
    restamp_mode mode = self->wanted->restamp;
    return mode == RESTAMP_ALL || (mode == RESTAMP_JOINTS && moving->kind == FTREE_JOINT);
}

/* A frame that is still getting samples keeps their stamps, even with --restamp. */
static ftree_time choose_stamp(const outbound *self, frame *moving, const ftree_result *result) {
    ftree_time now = ros_time_now(&self->heard->time);
    if (!result->has_stamp)
        return now;
    if (result->stamp != moving->newest) {
        moving->newest = result->stamp;
        moving->newest_at = monotonic_now();
    }
    bool is_unusable = monotonic_now() - moving->newest_at > STOPPED ||
                       fabs(tf_elapsed(result->stamp, now)) > OTHER_CLOCK;
    return is_unusable && may_restamp(self, moving) ? now : result->stamp;
}

/* Updates the frame's message, and returns true if it should be sent. */
static bool update(outbound *self, frame *moving, const ftree_result *result) {
    /* tf cannot mark a pose as restored or at rest, so such a pose is not sent where measured ones
     * are expected. */
    if (result->restored ||
        (result->at_rest && moving->kind == FTREE_JOINT && self->wanted->joint_states))
        return false;
    ftree_time stamp = choose_stamp(self, moving, result);
    if (stamp < 0 || stamp / SECOND > INT32_MAX)
        return leave_out(self, moving, BAD_STAMP);

    ros_transform next = moving->message;
    next.header.stamp.sec = (int32_t)(stamp / SECOND);
    next.header.stamp.nanosec = (uint32_t)(stamp % SECOND);
    if (!put_pose(&next, &result->transform))
        return leave_out(self, moving, NOT_RIGID);
    if (moving->was_sent && is_same(&next, &moving->message))
        return false;
    moving->message = next;
    moving->was_sent = true;
    return true;
}

static ftree_status send_window(outbound *self, frame **frames, size_t count, ftree_error *error) {
    ftree_client_begin_pipeline(self->client);
    for (size_t i = 0; i < count; i++)
        ftree_client_lookup(self->client, frames[i]->parent, frames[i]->name, NULL,
                            &self->results[i], &self->errors[i]);
    ftree_client_end_pipeline(self->client, NULL);

    ros_transform changed[WINDOW];
    size_t changes = 0;
    for (size_t i = 0; i < count; i++) {
        ftree_status status = self->errors[i].status;
        if (status != FTREE_OK && !ftree_is_refusal(status)) {
            *error = self->errors[i];
            return status;
        }
        /* A refusal means that the frame has no pose just now, or has gone since the survey. */
        if (status == FTREE_OK && update(self, frames[i], &self->results[i]))
            changed[changes++] = frames[i]->message;
    }
    if (changes > 0)
        write_message(self, self->to->tf_writer, changed, changes);
    return FTREE_OK;
}

ftree_status outbound_send_poses(outbound *self, ftree_error *error) {
    ftree_status status = FTREE_OK;
    for (size_t next = 0; next < self->known.count && status == FTREE_OK;) {
        frame *window[WINDOW];
        size_t count = 0;
        for (; next < self->known.count && count < WINDOW; next++) {
            frame *each = &self->known.items[next];
            if (each->is_published && each->kind != FTREE_STATIC &&
                !relay_has_heard(self->heard->relay, each->name))
                window[count++] = each;
        }
        status = send_window(self, window, count, error);
    }
    return status;
}
