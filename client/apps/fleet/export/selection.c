#include "client/apps/fleet/export/selection.h"

#include "client/apps/fleet/base/log.h"

#include <fnmatch.h>

typedef enum verdict {
    UNDECIDED,
    EXCLUDED,
    ALLOWED,
    CHOSEN
} verdict;

static bool matches(const text_list *patterns, const char *name) {
    for (size_t i = 0; i < patterns->count; i++)
        if (fnmatch(patterns->items[i], name, 0) == 0)
            return true;
    return false;
}

static bool is_own(const listed_frame *frame) {
    return !frame->is_foreign && !frame->may_be_mount;
}

static size_t own_parent(const frame_list *local, size_t at) {
    size_t parent = local->frames.items[at].parent;
    return parent == NO_FRAME || !is_own(&local->frames.items[parent]) ? NO_FRAME : parent;
}

/* A frame is excluded if one of its ancestors is. Each frame is decided only once. */
static void decide(const frame_list *local, const text_list *excluded, size_t start,
                   verdict *verdicts) {
    size_t top = start;
    for (; top != NO_FRAME && verdicts[top] == UNDECIDED; top = own_parent(local, top)) {
        const listed_frame *each = &local->frames.items[top];
        if (!is_own(each) || matches(excluded, each->frame.name)) {
            verdicts[top] = EXCLUDED;
            break;
        }
    }
    verdict result = top != NO_FRAME && verdicts[top] == EXCLUDED ? EXCLUDED : ALLOWED;
    for (size_t at = start; at != top; at = own_parent(local, at))
        verdicts[at] = result;
}

static void add_chosen(const frame_list *local, size_t at, const verdict *verdicts,
                       frame_list *chosen) {
    const listed_frame *each = &local->frames.items[at];
    ftree_frame frame = each->frame;
    if (own_parent(local, at) == NO_FRAME)
        frame = (ftree_frame){.name = frame.name, .kind = FTREE_ROOT, .expires = frame.expires};
    bool has_leader = each->leader != NO_FRAME && verdicts[each->leader] == CHOSEN &&
                      own_parent(local, each->leader) != NO_FRAME;
    if (frame.joint.mimic && !has_leader)
        joint_drop_mimic(&frame.joint);
    frame_list_add(chosen, &frame)->hash = each->hash;
}

void selection_make(const frame_list *local, const fleet_settings *settings, frame_list *chosen) {
    size_t count = local->frames.count;
    verdict *verdicts = allocate(count, sizeof *verdicts);
    for (size_t i = 0; i < count; i++)
        decide(local, &settings->excluded, i, verdicts);
    for (size_t i = 0; i < count; i++)
        if (settings->only.count == 0 ||
            matches(&settings->only, local->frames.items[i].frame.name))
            for (size_t at = i; at != NO_FRAME && verdicts[at] == ALLOWED;
                 at = own_parent(local, at))
                verdicts[at] = CHOSEN;
    for (size_t i = 0; i < count; i++)
        if (verdicts[i] == CHOSEN)
            add_chosen(local, i, verdicts, chosen);
    frame_list_index(chosen);
    free(verdicts);
}
