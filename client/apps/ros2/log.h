/* The bridge's log. */
#ifndef CLIENT_APPS_ROS2_LOG_H
#define CLIENT_APPS_ROS2_LOG_H

/* One line on stderr, made safe for a terminal. */
void bridge_log(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
