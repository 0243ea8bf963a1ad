#include "proto/shm/descriptor.h"

#include <string.h>
#include <sys/socket.h>

typedef union control_message {
    char bytes[CMSG_SPACE(sizeof(int))];
    struct cmsghdr header;
} control_message;

/* The length leaves out the padding, in which the kernel would put a second descriptor. */
static struct msghdr make_message(struct iovec *data, control_message *control) {
    return (struct msghdr){.msg_iov = data,
                           .msg_iovlen = 1,
                           .msg_control = control,
                           .msg_controllen = CMSG_LEN(sizeof(int))};
}

ssize_t descriptor_send(int socket, const void *bytes, size_t size, int descriptor) {
    control_message control = {{0}};
    control.header.cmsg_len = CMSG_LEN(sizeof descriptor);
    control.header.cmsg_level = SOL_SOCKET;
    control.header.cmsg_type = SCM_RIGHTS;
    memcpy(control.bytes + CMSG_LEN(0), &descriptor, sizeof descriptor);
    struct iovec data = {(void *)bytes, size};
    struct msghdr message = make_message(&data, &control);
    return sendmsg(socket, &message, MSG_NOSIGNAL | MSG_DONTWAIT);
}

ssize_t descriptor_receive(int socket, void *bytes, size_t size, int flags, int *descriptor) {
    if (*descriptor >= 0)
        return recv(socket, bytes, size, flags);
    control_message control = {{0}};
    struct iovec data = {bytes, size};
    struct msghdr message = make_message(&data, &control);
    ssize_t received = recvmsg(socket, &message, flags | MSG_CMSG_CLOEXEC);
    if (received > 0 && control.header.cmsg_len == CMSG_LEN(sizeof(int)) &&
        control.header.cmsg_level == SOL_SOCKET && control.header.cmsg_type == SCM_RIGHTS)
        memcpy(descriptor, control.bytes + CMSG_LEN(0), sizeof *descriptor);
    return received;
}
