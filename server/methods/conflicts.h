/* Finds out whether frames have changed since a revision, for `if_revision` and `undo`. A frame
 * that exists carries the revision of its last change. For one that does not, the log must be
 * searched. Where that cannot tell, the answer is a conflict. */
#ifndef SERVER_METHODS_CONFLICTS_H
#define SERVER_METHODS_CONFLICTS_H

#include "core/tree/write/edit.h"
#include "server/net/session.h"

/* Checks the frames of an edit, as they were before it. */
ftree_status conflicts_check_edit(session *client, const edit_entry *entries, size_t count,
                                  uint64_t since, ftree_error *error);
/* Checks that the frames of the change are as it left them, and not locked. */
ftree_status conflicts_check_undo(const server *owner, const ftree_change *change,
                                  ftree_error *error);
/* Call this when the client is told the present revision. */
void conflicts_note_told(session *client);

#endif
