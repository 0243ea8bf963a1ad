/* What free text, such as a comment, says about the order of a pose's columns. */
#ifndef CLIENT_FORMATS_TABLES_POSE_ORDER_H
#define CLIENT_FORMATS_TABLES_POSE_ORDER_H

#include <stdbool.h>

/* Returns true if the line lists the parts of a pose in an order other than x y z qx qy qz qw, or
 * numbers the parts of the quaternion. Only the last letter of a title counts, so "qw", "q_RS_w"
 * and "rot.W" are all w. */
bool table_mentions_other_order(const char *line);

#endif
