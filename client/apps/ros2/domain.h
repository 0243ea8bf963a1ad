/* The bridge's place in a DDS domain: ROS 2's topics, with ROS 2's qualities of service. */
#ifndef CLIENT_APPS_ROS2_DOMAIN_H
#define CLIENT_APPS_ROS2_DOMAIN_H

#include "client/apps/ros2/settings.h"

#include <dds/dds.h>
#include <messages.h> /* made from messages.idl */

typedef tf2_msgs_msg_dds__TFMessage_ ros_tf_message;
typedef geometry_msgs_msg_dds__TransformStamped_ ros_transform;
typedef sensor_msgs_msg_dds__JointState_ ros_joint_state;

/* Those that the settings do not ask for are 0. */
typedef struct domain {
    dds_entity_t configured; /* the DDS domain, where the bridge has settings of its own for it */
    dds_entity_t participant;
    dds_entity_t arrivals; /* a waitset that any reader's data wakes */
    dds_entity_t tf_reader, static_reader, joint_reader;
    dds_entity_t tf_writer, static_writer;
    bool told_of_tf, told_of_static;
} domain;

/* Logs why it fails. Leave the domain either way. */
bool domain_join(domain *self, const settings *wanted);
/* DDS passes over a publisher of the wrong quality of service in silence. Logs it once a topic. */
void domain_tell_of_mismatches(domain *self);
void domain_leave(const domain *self);

#endif
