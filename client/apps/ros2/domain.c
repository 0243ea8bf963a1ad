#include "client/apps/ros2/domain.h"

#include "client/apps/ros2/discovery.h"
#include "client/apps/ros2/log.h"

#include <stdio.h>

typedef struct topic_spec {
    topic_id id;
    const dds_topic_descriptor_t *type;
    dds_reliability_kind_t reliability;
    dds_durability_kind_t durability;
    int32_t writer_depth;
} topic_spec;

static const topic_spec TF = {TOPIC_TF, &tf2_msgs_msg_dds__TFMessage__desc,
                              DDS_RELIABILITY_RELIABLE, DDS_DURABILITY_VOLATILE, 100};
static const topic_spec TF_STATIC = {TOPIC_TF_STATIC, &tf2_msgs_msg_dds__TFMessage__desc,
                                     DDS_RELIABILITY_RELIABLE, DDS_DURABILITY_TRANSIENT_LOCAL, 1};
/* A best-effort reader matches writers of either kind. */
static const topic_spec JOINT_STATES = {TOPIC_JOINT_STATES, &sensor_msgs_msg_dds__JointState__desc,
                                        DDS_RELIABILITY_BEST_EFFORT, DDS_DURABILITY_VOLATILE, 0};

/* Deeper than ROS 2's 100, so that nothing is lost while a `set` waits for the daemon's disk. */
enum {
    READER_DEPTH = 2000
};

/* Returns a negative code if it fails. */
static dds_entity_t open_endpoint(const domain *self, const settings *wanted, const topic_spec *on,
                                  bool writes) {
    char name[TOPIC_SIZE + 3];
    snprintf(name, sizeof name, "rt/%s", wanted->topics[on->id]);
    dds_entity_t topic = dds_create_topic(self->participant, on->type, name, NULL, NULL);
    if (topic < 0)
        return topic;

    dds_qos_t *qos = dds_create_qos();
    dds_qset_reliability(qos, on->reliability, DDS_MSECS(100));
    dds_qset_durability(qos, on->durability);
    dds_qset_history(qos, DDS_HISTORY_KEEP_LAST, writes ? on->writer_depth : READER_DEPTH);
    dds_qset_ignorelocal(qos, DDS_IGNORELOCAL_PARTICIPANT);
    dds_entity_t endpoint = writes ? dds_create_writer(self->participant, topic, qos, NULL)
                                   : dds_create_reader(self->participant, topic, qos, NULL);
    dds_delete_qos(qos);
    if (writes || endpoint < 0)
        return endpoint;

    dds_entity_t has_data = dds_create_readcondition(endpoint, DDS_ANY_STATE);
    dds_return_t result = has_data < 0 ? has_data : dds_waitset_attach(self->arrivals, has_data, 0);
    return result < 0 ? result : endpoint;
}

static bool keep(dds_entity_t *into, dds_entity_t made, const settings *wanted) {
    if (made < 0)
        bridge_log("cannot join the DDS domain %u: %s", wanted->domain, dds_strretcode(made));
    else
        *into = made;
    return made >= 0;
}

bool domain_join(domain *self, const settings *wanted) {
    *self = (domain){0};
    const struct {
        dds_entity_t *into;
        const topic_spec *on;
        bool writes, is_wanted;
    } endpoints[] = {{&self->tf_reader, &TF, false, true},
                     {&self->static_reader, &TF_STATIC, false, true},
                     {&self->joint_reader, &JOINT_STATES, false, wanted->joint_states},
                     {&self->tf_writer, &TF, true, wanted->publish},
                     {&self->static_writer, &TF_STATIC, true, wanted->publish}};

    const char *config = discovery_config();
    bool joined =
        (!config || keep(&self->configured, dds_create_domain(wanted->domain, config), wanted)) &&
        keep(&self->participant, dds_create_participant(wanted->domain, NULL, NULL), wanted) &&
        keep(&self->arrivals, dds_create_waitset(self->participant), wanted);
    for (size_t i = 0; joined && i < sizeof endpoints / sizeof *endpoints; i++)
        if (endpoints[i].is_wanted)
            joined =
                keep(endpoints[i].into,
                     open_endpoint(self, wanted, endpoints[i].on, endpoints[i].writes), wanted);
    return joined;
}

static void report_mismatch(dds_entity_t reader, bool *reported, const char *text) {
    dds_requested_incompatible_qos_status_t status;
    if (*reported || dds_get_requested_incompatible_qos_status(reader, &status) < 0 ||
        status.total_count == 0)
        return;
    bridge_log("%s", text);
    *reported = true;
}

void domain_report_mismatches(domain *self) {
    report_mismatch(self->tf_reader, &self->reported_tf,
                    "ignoring a publisher of tf: its QoS must be reliable");
    report_mismatch(
        self->static_reader, &self->reported_static,
        "ignoring a publisher of tf_static: its QoS must be reliable and transient-local");
}

void domain_leave(const domain *self) {
    if (self->participant > 0)
        dds_delete(self->participant);
    if (self->configured > 0)
        dds_delete(self->configured);
}
