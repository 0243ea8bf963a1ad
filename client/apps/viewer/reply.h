/* Answers to the page, and the JSON that they are built from. */
#ifndef CLIENT_APPS_VIEWER_REPLY_H
#define CLIENT_APPS_VIEWER_REPLY_H

#include <frametree/types.h>
#include <jansson.h>

typedef struct viewer_reply {
    unsigned status; /* the HTTP status */
    const char *type;
    char *body; /* from malloc, unless it is borrowed; NULL where memory ran out */
    size_t size;
    bool is_borrowed; /* the body lasts as long as the viewer */
} viewer_reply;

/* The error's code and message, as JSON. */
viewer_reply viewer_failure(const ftree_error *error);
viewer_reply viewer_binary(void *bytes, size_t size);

/* The functions below take ownership of their JSON arguments, and pass a NULL among them on, as
 * Jansson's builders do. So only the last step checks for a lack of memory. */

viewer_reply viewer_json(json_t *value);
/* Answers with `value` if the status in `error` is FTREE_OK, and otherwise with the failure. */
viewer_reply viewer_json_or_failure(json_t *value, const ftree_error *error);
json_t *json_with_item(json_t *array, json_t *item);
json_t *json_with_member(json_t *object, const char *key, json_t *value);

json_t *json_vector(ftree_vec3 v);
/* The x, y and z axes and then the origin: 12 numbers. */
json_t *json_columns(ftree_affine pose);
/* Every form that the transform has. With shear, it has no rotation. */
json_t *json_transform(const ftree_transform *transform);
json_t *json_joint(const ftree_joint *joint);
/* Nanoseconds as text, because JavaScript's numbers are too short for them. */
json_t *json_instant(ftree_time instant);

#endif
