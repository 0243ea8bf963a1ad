/* The files of page/, which embed.cmake turns into C. */
#ifndef CLIENT_APPS_VIEWER_ASSETS_H
#define CLIENT_APPS_VIEWER_ASSETS_H

#include <stddef.h>

typedef struct viewer_asset {
    const char *path; /* such as "/main.js"; NULL ends the table */
    const char *type;
    const unsigned char *bytes;
    size_t size;
} viewer_asset;

extern const viewer_asset viewer_assets[];

#endif
