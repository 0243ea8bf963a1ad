#include "client/apps/ros2/outbound.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WINDOW = 256 /* lookups in flight, and so transforms in a message on /tf */
};

typedef struct frame {
    char *name, *parent; /* in the daemon; a root has no parent */
    ftree_kind kind;
    bool goes_out, is_rigid;
    bool was_sent;
    ros_transform message; /* borrows the names; a moving frame's is the last one sent */
} frame;

/* Sorted by name. */
typedef struct listing {
    frame *frames;
    size_t count, capacity;
    bool out_of_memory;
} listing;

/* Why a frame is left out. Each is told once. */
typedef enum obstacle {
    NOT_RIGID,
    NAME_TAKEN,
    BAD_STAMP,
    OBSTACLES
} obstacle;

struct outbound {
    ftree_client *client;
    const domain *to;
    const inbound *heard;
    const settings *wanted;
    listing known, fresh;
    ros_transform *statics; /* as last written; borrows from `known` */
    size_t static_count;
    bool told[OBSTACLES], write_fails;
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
        free(list->frames[i].name);
        free(list->frames[i].parent);
    }
    free(list->frames);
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
static bool leave_out(outbound *self, const frame *left, obstacle why) {
    static const char *const reasons[] = {
        [NOT_RIGID] = "tf cannot carry scale or shear",
        [NAME_TAKEN] = "its name or its parent's means a frame under --prefix in this domain",
        [BAD_STAMP] = "its stamp does not fit a ROS time"};
    if (!self->told[why])
        bridge_log("not publishing \"%s\", nor others like it: %s", left->name, reasons[why]);
    self->told[why] = true;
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

/* What this run has heard, or an earlier run has published. */
static bool came_from_domain(const outbound *self, const ftree_frame_info *info) {
    for (size_t i = 0; info->frame.kind == FTREE_DYNAMIC && i < info->publisher_count; i++)
        if (strcmp(info->publishers[i], self->wanted->name) == 0)
            return true;
    return relay_has_heard(self->heard->relay, info->frame.name);
}

static void note_frame(void *context, const ftree_frame_info *info) {
    outbound *self = context;
    listing *list = &self->fresh;
    if (list->count == list->capacity) {
        size_t capacity = 2 * list->capacity + 64;
        frame *frames = reallocarray(list->frames, capacity, sizeof *frames);
        if (!frames) {
            list->out_of_memory = true;
            return;
        }
        list->frames = frames;
        list->capacity = capacity;
    }
    bool is_root = info->frame.kind == FTREE_ROOT;
    frame *next = &list->frames[list->count++];
    *next = (frame){.name = strdup(info->frame.name),
                    .parent = is_root ? NULL : strdup(info->frame.parent),
                    .kind = info->frame.kind,
                    .goes_out = !is_root && !came_from_domain(self, info)};
    next->is_rigid = put_pose(&next->message, &info->frame.transform);
    list->out_of_memory = list->out_of_memory || !next->name || (!is_root && !next->parent);
}

static int compare(const void *a, const void *b) {
    return strcmp(((const frame *)a)->name, ((const frame *)b)->name);
}

/* The domain knows its own frames without the prefix. NULL if the name is one of theirs there. */
static char *name_in_domain(const outbound *self, char *name) {
    const char *prefix = self->wanted->prefix;
    size_t length = strlen(prefix);
    if (strncmp(name, prefix, length) == 0 && name[length] != '\0' && name[length] != '/')
        return name + length;
    char rival[FTREE_NAME_MAX + 2];
    snprintf(rival, sizeof rival, "%s%s", prefix, name);
    frame key = {.name = rival};
    return bsearch(&key, self->fresh.frames, self->fresh.count, sizeof key, compare) ? NULL : name;
}

/* Names its message for the domain. False if it stays in after all. */
static bool address(outbound *self, frame *out) {
    out->message.child_frame_id = name_in_domain(self, out->name);
    out->message.header.frame_id = name_in_domain(self, out->parent);
    if (!out->message.child_frame_id || !out->message.header.frame_id)
        return leave_out(self, out, NAME_TAKEN);
    if (out->kind != FTREE_STATIC)
        return true;
    return out->is_rigid ? !ledger_holds(&self->heard->ledger, &out->message)
                         : leave_out(self, out, NOT_RIGID);
}

/* A late joiner gets only a writer's last message, so each holds the whole set. Takes `statics`. */
static void write_statics(outbound *self, ros_transform *statics, size_t count) {
    bool changed = count != self->static_count;
    for (size_t i = 0; !changed && i < count; i++)
        changed = !is_same(&statics[i], &self->statics[i]);
    bool written = !changed || write_message(self, self->to->static_writer, statics, count);
    free(self->statics);
    self->statics = statics;
    self->static_count = written ? count : SIZE_MAX; /* which no set matches */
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
        qsort(list->frames, list->count, sizeof(frame), compare);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        frame *each = &list->frames[i];
        each->goes_out = each->goes_out && address(self, each);
        if (each->goes_out && each->kind == FTREE_STATIC)
            statics[count++] = each->message;
    }
    write_statics(self, statics, count);
    free_listing(&self->known);
    self->known = *list;
    *list = (listing){0};
    return FTREE_OK;
}

/* ---- Moving frames ---- */

/* True if the frame's message is now one to send. */
static bool update(outbound *self, frame *moving, const ftree_result *result) {
    /* tf has no way to mark a pose as a stand-in, so none is sent where real ones are due. */
    if (result->restored ||
        (result->at_rest && moving->kind == FTREE_JOINT && self->wanted->joint_states))
        return false;
    ftree_time now = self->heard->has_stamp ? self->heard->stamp : dds_time();
    ftree_time stamp = result->has_stamp ? result->stamp : now;
    if (stamp < 0 || stamp / TF_SECOND > INT32_MAX)
        return leave_out(self, moving, BAD_STAMP);

    ros_transform next = moving->message;
    next.header.stamp.sec = (int32_t)(stamp / TF_SECOND);
    next.header.stamp.nanosec = (uint32_t)(stamp % TF_SECOND);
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
            frame *each = &self->known.frames[next];
            if (each->goes_out && each->kind != FTREE_STATIC &&
                !relay_has_heard(self->heard->relay, each->name))
                window[count++] = each;
        }
        status = send_window(self, window, count, error);
    }
    return status;
}
