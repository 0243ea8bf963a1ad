/* What a header or a comment says of the order of a pose's columns. */
#ifndef CLIENT_FORMATS_TEXT_TITLES_H
#define CLIENT_FORMATS_TEXT_TITLES_H

typedef enum text_order {
    TEXT_NO_ORDER,
    TEXT_USUAL_ORDER, /* x y z qx qy qz qw */
    TEXT_OTHER_ORDER  /* such as w first, whose numbers would pass for another pose */
} text_order;

/* A column is known by its last letter, whatever its stem: qw, q_RS_w, rot.W. */
text_order text_pose_order(const char *line);

#endif
