/* The bridge's readers and writers in a DDS domain, with ROS 2's topic names and QoS. */
#ifndef CLIENT_APPS_ROS2_DOMAIN_H
#define CLIENT_APPS_ROS2_DOMAIN_H

#include "client/apps/ros2/settings.h"

#include <dds/dds.h>
#include <messages.h> /* made from messages.idl */

typedef tf2_msgs_msg_dds__TFMessage_ ros_tf_message;
typedef geometry_msgs_msg_dds__TransformStamped_ ros_transform;
typedef sensor_msgs_msg_dds__JointState_ ros_joint_state;

/* An entity is 0 if the settings do not ask for it. */
typedef struct domain {
    dds_entity_t configured; /* the DDS domain, if the bridge configures it itself */
    dds_entity_t participant;
    dds_entity_t arrivals; /* a waitset that any reader's data wakes */
    dds_entity_t tf_reader, static_reader, joint_reader;
    dds_entity_t tf_writer, static_writer;
    bool reported_tf, reported_static;
} domain;

/* Logs the reason if it fails. Call domain_leave even then. */
bool domain_join(domain *self, const settings *wanted);
/* DDS silently ignores a publisher whose QoS does not match. This logs it, once for each topic. */
void domain_report_mismatches(domain *self);
void domain_leave(const domain *self);

#endif
