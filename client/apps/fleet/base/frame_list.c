#include "client/apps/fleet/base/frame_list.h"

#include "client/apps/fleet/base/log.h"
#include "core/base/hash.h"

size_t transform_size(ftree_form form) {
    size_t bytes = form == FTREE_FORM_POSE  ? sizeof(ftree_pose)
                   : form == FTREE_FORM_TRS ? sizeof(ftree_trs)
                                            : sizeof(ftree_affine);
    return bytes / sizeof(double);
}

static uint64_t hash_text(uint64_t hash, const char *text) {
    return text ? hash_bytes(hash, text, strlen(text)) : hash;
}

static uint64_t hash_joint(uint64_t hash, const ftree_joint *joint) {
    double numbers[] = {joint->lower,  joint->upper,      joint->axis.x, joint->axis.y,
                        joint->axis.z, joint->multiplier, joint->offset};
    hash = hash_mix(hash, joint->type * 4U + joint->has_lower * 2U + joint->has_upper);
    return hash_text(hash_text(hash_bytes(hash, numbers, sizeof numbers), joint->name),
                     joint->mimic);
}

uint64_t frame_hash(const ftree_frame *frame) {
    uint64_t hash =
        hash_text(hash_mix(frame->kind, frame->imported * 16U + frame->expires * 32U), frame->name);
    if (frame->kind == FTREE_ROOT)
        return hash;
    hash =
        hash_bytes(hash_mix(hash_text(hash, frame->parent), frame->rest), &frame->transform.matrix,
                   transform_size(frame->transform.form) * sizeof(double));
    return frame->kind == FTREE_JOINT ? hash_joint(hash, &frame->joint) : hash;
}

static const char *copy_text(const char *text) {
    char *copy = text ? strdup(text) : NULL;
    require_memory(copy || !text);
    return copy;
}

listed_frame *frame_list_add(frame_list *list, const ftree_frame *frame) {
    require_memory(array_reserve(&list->frames, list->frames.count + 1));
    listed_frame *added = &list->frames.items[list->frames.count++];
    *added = (listed_frame){.frame = *frame, .hash = frame_hash(frame)};
    added->frame.name = copy_text(frame->name);
    added->frame.parent = copy_text(frame->parent);
    added->frame.joint.name = copy_text(frame->joint.name);
    added->frame.joint.mimic = copy_text(frame->joint.mimic);
    return added;
}

static size_t find_index(const name_table *table, const char *name) {
    return name ? name_table_find(table, name) : NO_FRAME;
}

bool frame_list_index(frame_list *list) {
    name_table by_joint = {0};
    for (size_t i = 0; i < list->frames.count; i++) {
        const ftree_frame *frame = &list->frames.items[i].frame;
        require_memory(name_table_add(&list->by_name, frame->name, i) &&
                       (!frame->joint.name || name_table_add(&by_joint, frame->joint.name, i)));
    }
    bool distinct = true;
    for (size_t i = 0; i < list->frames.count; i++) {
        listed_frame *each = &list->frames.items[i];
        each->parent = find_index(&list->by_name, each->frame.parent);
        each->leader = find_index(&by_joint, each->frame.joint.mimic);
        distinct &= find_index(&list->by_name, each->frame.name) == i;
    }
    name_table_clear(&by_joint);
    return distinct;
}

listed_frame *frame_list_find(const frame_list *list, const char *name) {
    size_t at = name_table_find(&list->by_name, name);
    return at == NO_FRAME ? NULL : &list->frames.items[at];
}

void frame_list_clear(frame_list *list) {
    name_table_clear(&list->by_name);
    for (size_t i = 0; i < list->frames.count; i++) {
        const ftree_frame *frame = &list->frames.items[i].frame;
        free((char *)frame->name);
        free((char *)frame->parent);
        free((char *)frame->joint.name);
        free((char *)frame->joint.mimic);
    }
    free(list->frames.items);
    *list = (frame_list){0};
}
