/* Turns a reader's fault into an error with a message. */
#ifndef CORE_TREE_READ_EXPLAIN_H
#define CORE_TREE_READ_EXPLAIN_H

#include "core/tree/read/reader.h"

/* Explains the fault of a read of `source` in `target`, which is NO_NODE for the root. */
ftree_status reader_explain(const tree_reader *reader, node_id target, node_id source,
                            ftree_error *error);

#endif
