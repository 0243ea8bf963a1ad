#include "client/apps/ros2/log.h"

#include "client/formats/text/escape.h"

#include <stdarg.h>

void bridge_log(const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fputs("frametree-ros2: ", stderr);
    text_put_safe(stderr, text);
    fputc('\n', stderr);
}
