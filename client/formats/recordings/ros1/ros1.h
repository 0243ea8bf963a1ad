/* Reads ROS 1 bags of format version 2.0. */
#ifndef CLIENT_FORMATS_RECORDINGS_ROS1_ROS1_H
#define CLIENT_FORMATS_RECORDINGS_ROS1_ROS1_H

#include "client/formats/recordings/common/reader.h"

#define ROS1_MAGIC "#ROSBAG V2.0\n"

bool ros1_read(reader *self, int fd, const char *path);

#endif
