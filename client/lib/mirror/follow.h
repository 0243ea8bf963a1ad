/* The thread that keeps a mirror's two copies current. */
#ifndef CLIENT_LIB_MIRROR_FOLLOW_H
#define CLIENT_LIB_MIRROR_FOLLOW_H

/* `context` is the mirror. It returns once the channel's `cancel` is readable. */
void *mirror_follow(void *context);

#endif
