// A stand-in for a ROS 2 node, on Fast DDS. It passes serialised messages through untouched, so the
// tests' own CDR code checks the bridge's, and shares nothing with it.
//
//     fastdds_peer DOMAIN
//
// Lines in:   read TOPIC TYPE QOS | advertise TOPIC TYPE QOS | write TOPIC HEX
// Lines out:  data TOPIC HEX
// QOS is reliable, latched or sensor.
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/DataReaderListener.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>

#include <iostream>
#include <map>
#include <mutex>
#include <sstream>

using namespace eprosima::fastdds::dds;
namespace rtps = eprosima::fastrtps::rtps;

namespace {

// Its samples are strings of hexadecimal digits.
class HexType : public TopicDataType {
  public:
    explicit HexType(const std::string &name) {
        setName(name.c_str());
        m_typeSize = 1024;
        m_isGetKeyDefined = false;
        auto_fill_type_object(false);
        auto_fill_type_information(false);
    }

    bool serialize(void *data, rtps::SerializedPayload_t *payload) override {
        const auto &hex = *static_cast<std::string *>(data);
        payload->length = hex.size() / 2;
        for (size_t i = 0; i < payload->length; i++)
            payload->data[i] = std::stoi(hex.substr(2 * i, 2), nullptr, 16);
        payload->encapsulation = payload->data[1];
        return true;
    }

    bool deserialize(rtps::SerializedPayload_t *payload, void *data) override {
        auto &hex = *static_cast<std::string *>(data);
        hex.clear();
        for (size_t i = 0; i < payload->length; i++)
            for (int shift : {4, 0})
                hex += "0123456789abcdef"[payload->data[i] >> shift & 15];
        return true;
    }

    std::function<uint32_t()> getSerializedSizeProvider(void *data) override {
        return [data] { return static_cast<std::string *>(data)->size() / 2; };
    }

    void *createData() override {
        return new std::string;
    }

    void deleteData(void *data) override {
        delete static_cast<std::string *>(data);
    }

    bool getKey(void *, rtps::InstanceHandle_t *, bool) override {
        return false;
    }
};

class Reporter : public DataReaderListener {
    std::mutex output;

    void on_data_available(DataReader *reader) override {
        std::lock_guard<std::mutex> lock(output);
        std::string hex;
        SampleInfo info;
        while (reader->take_next_sample(&hex, &info) == ReturnCode_t::RETCODE_OK)
            if (info.valid_data)
                std::cout << "data " << reader->get_topicdescription()->get_name() << " " << hex
                          << "\n"
                          << std::flush;
    }
};

// UDP on loopback alone: no shared memory, and no multicast.
DomainParticipantQos loopback_qos() {
    DomainParticipantQos qos;
    auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
    udp->maxInitialPeersRange = 8;
    qos.transport().use_builtin_transports = false;
    qos.transport().user_transports.push_back(udp);
    rtps::Locator_t loopback;
    rtps::IPLocator::setIPv4(loopback, "127.0.0.1");
    qos.wire_protocol().builtin.initialPeersList.push_back(loopback);
    qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(loopback);
    qos.wire_protocol().default_unicast_locator_list.push_back(loopback);
    return qos;
}

template <typename Qos> Qos ros_qos(const std::string &kind, int depth) {
    Qos qos;
    qos.reliability().kind =
        kind == "sensor" ? BEST_EFFORT_RELIABILITY_QOS : RELIABLE_RELIABILITY_QOS;
    qos.durability().kind =
        kind == "latched" ? TRANSIENT_LOCAL_DURABILITY_QOS : VOLATILE_DURABILITY_QOS;
    qos.history().depth = depth;
    qos.endpoint().history_memory_policy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
    qos.data_sharing().off();
    return qos;
}

bool obey(DomainParticipant &participant, Reporter &reporter) {
    Publisher *publisher = participant.create_publisher(PUBLISHER_QOS_DEFAULT);
    Subscriber *subscriber = participant.create_subscriber(SUBSCRIBER_QOS_DEFAULT);
    std::map<std::string, Topic *> topics;
    std::map<std::string, DataWriter *> writers;
    for (std::string line; std::getline(std::cin, line);) {
        std::string verb, name, operand, kind;
        std::istringstream(line) >> verb >> name >> operand >> kind;
        if (verb == "write") {
            if (!writers[name] || !writers[name]->write(&operand))
                return false;
            continue;
        }
        if (participant.find_type(operand).empty())
            TypeSupport(new HexType(operand)).register_type(&participant);
        if (!topics[name])
            topics[name] = participant.create_topic(name, operand, TOPIC_QOS_DEFAULT);
        if (verb == "advertise") {
            auto qos = ros_qos<DataWriterQos>(kind, kind == "latched" ? 1 : 100);
            qos.reliable_writer_qos().times.heartbeatPeriod = {0, 100000000};
            writers[name] = publisher->create_datawriter(topics[name], qos);
        } else if (!subscriber->create_datareader(topics[name], ros_qos<DataReaderQos>(kind, 100),
                                                  &reporter)) {
            return false;
        }
    }
    return true;
}

} // namespace

int main(int count, char **arguments) {
    if (count != 2)
        return 2;
    auto *factory = DomainParticipantFactory::get_instance();
    DomainParticipant *participant =
        factory->create_participant(std::atoi(arguments[1]), loopback_qos());
    if (!participant)
        return 1;
    Reporter reporter;
    bool obeyed = obey(*participant, reporter);
    participant->delete_contained_entities();
    factory->delete_participant(participant);
    return obeyed ? 0 : 1;
}
