#include "client/apps/ros2/settings.h"

#include "client/apps/ros2/log.h"
#include "client/formats/text/number.h"
#include "core/base/name.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    DOMAIN_MAX = 232, /* above it, DDS's port numbers overflow */
    RATE_MAX = 1000
};

static const char HELP[] =
    "Usage: frametree-ros2 [OPTION]...\n"
    "\n"
    "Bridge a live ROS 2 domain to frametreed, with no ROS installed. It copies /tf and\n"
    "/tf_static until it is stopped, and keeps running when either side restarts.\n"
    "\n"
    "Options:\n"
    "  -s, --server ADDRESS  the daemon (default $FRAMETREE_SERVER, or 127.0.0.1:7311)\n"
    "      --tls-ca FILE     trust these certificates for a tls: address (default\n"
    "                        $FRAMETREE_TLS_CA, or the system's)\n"
    "      --domain ID       the ROS 2 domain (default $ROS_DOMAIN_ID, or 0)\n"
    "      --namespace NAME  use NAME/tf, NAME/tf_static and NAME/joint_states\n"
    "      --prefix TEXT     put this before the domain's names in the daemon, such as robot1/\n"
    "      --joint-states    also drive the daemon's joints from /joint_states\n"
    "      --publish         also send the daemon's other frames to /tf and /tf_static\n"
    "      --rate HZ         how often --publish looks for new poses (default 50)\n"
    "      --restamp WHICH   publish frames whose samples have stopped with the current\n"
    "                        time; WHICH is joints or all\n"
    "      --tf-topic NAME, --tf-static-topic NAME, --joint-states-topic NAME\n"
    "                        use this topic; a NAME that starts with / ignores --namespace\n"
    "      --joint-prefix TEXT\n"
    "                        the prefix of joint names (default --prefix; '' for none)\n"
    "  -h, --help            show this help\n"
    "      --version         show the version\n"
    "\n"
    "A token is read from $FRAMETREE_TOKEN or the file $FRAMETREE_TOKEN_FILE, and DDS\n"
    "settings from $CYCLONEDDS_URI. If that is not set, ROS_LOCALHOST_ONLY=1 or\n"
    "ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST restricts discovery to this machine.\n"
    "\n"
    "Example:\n"
    "  ROS_DOMAIN_ID=7 frametree-ros2 --prefix robot1/ --publish\n";

static _Noreturn void refuse(const char *what, const char *value) {
    bridge_log("%s \"%s\"; see frametree-ros2 --help", what, value);
    exit(EXIT_USAGE);
}

static _Noreturn void answer(const char *text) {
    exit(fputs(text, stdout) < 0 || fflush(stdout) != 0 ? EXIT_FAILURE : EXIT_SUCCESS);
}

static uint32_t parse_domain(const char *text) {
    int64_t id = 0;
    if (text && text[0] &&
        (!text_parse_integer(text, strlen(text), &id) || id < 0 || id > DOMAIN_MAX))
        refuse("--domain and ROS_DOMAIN_ID take a whole number from 0 to 232, not", text);
    return (uint32_t)id;
}

static double parse_rate(const char *text) {
    double rate;
    if (!text_parse_number(text, strlen(text), &rate) || rate <= 0 || rate > RATE_MAX)
        refuse("--rate takes a number above 0 and up to 1000, not", text);
    return rate;
}

static restamp_mode parse_restamp(const char *text) {
    if (strcmp(text, "joints") != 0 && strcmp(text, "all") != 0)
        refuse("--restamp takes joints or all, not", text);
    return strcmp(text, "all") == 0 ? RESTAMP_ALL : RESTAMP_JOINTS;
}

static bool is_ros_name(const char *text) {
    static const char legal[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_/";
    return text[strspn(text, legal)] == '\0' && strlen(text) <= 200;
}

static const char *parse_namespace(char *text) {
    if (!is_ros_name(text))
        refuse("--namespace takes up to 200 letters, digits, _ and /, not", text);
    for (size_t length = strlen(text); length > 0 && text[length - 1] == '/';)
        text[--length] = '\0';
    return name_trim(text);
}

static const char *parse_topic(const char *text) {
    if (!is_ros_name(text) || !text[0] || text[strlen(text) - 1] == '/' || strstr(text, "//"))
        refuse("a topic is up to 200 letters, digits and _, with a single / before each part, not",
               text);
    return text;
}

/* As in ROS 2, a name with a leading slash is absolute, and any other is in the namespace. */
static void expand_topic(const char *space, const char *name, char full[TOPIC_SIZE]) {
    if (name[0] == '/' || !space[0])
        snprintf(full, TOPIC_SIZE, "%s", name_trim(name));
    else
        snprintf(full, TOPIC_SIZE, "%s/%s", space, name);
}

static void resolve_topic(settings *self, topic_id id, const char *given) {
    static const char *const usual[] = {
        [TOPIC_TF] = "tf", [TOPIC_TF_STATIC] = "tf_static", [TOPIC_JOINT_STATES] = "joint_states"};
    char usual_full[TOPIC_SIZE];
    expand_topic(self->space, usual[id], usual_full);
    expand_topic(self->space, given ? given : usual[id], self->topics[id]);
    self->is_remapped[id] = strcmp(self->topics[id], usual_full) != 0;
    for (topic_id other = 0; other < id; other++)
        if (strcmp(self->topics[other], self->topics[id]) == 0)
            refuse("tf, tf_static and joint_states need different topics, but two are",
                   self->topics[id]);
}

settings settings_parse(int count, char **arguments) {
    static const struct option options[] = {{"server", required_argument, NULL, 's'},
                                            {"tls-ca", required_argument, NULL, 'C'},
                                            {"domain", required_argument, NULL, 'd'},
                                            {"namespace", required_argument, NULL, 'n'},
                                            {"prefix", required_argument, NULL, 'x'},
                                            {"joint-states", no_argument, NULL, 'j'},
                                            {"publish", no_argument, NULL, 'p'},
                                            {"rate", required_argument, NULL, 'r'},
                                            {"help", no_argument, NULL, 'h'},
                                            {"version", no_argument, NULL, 'v'},
                                            {"tf-topic", required_argument, NULL, 'T'},
                                            {"tf-static-topic", required_argument, NULL, 'S'},
                                            {"joint-states-topic", required_argument, NULL, 'J'},
                                            {"joint-prefix", required_argument, NULL, 'X'},
                                            {"restamp", required_argument, NULL, 'R'},
                                            {0}};
    settings self = {.space = "", .prefix = "", .rate = 50};
    const char *topics[TOPIC_COUNT] = {NULL};
    const char *domain = getenv("ROS_DOMAIN_ID");
    for (int option; (option = getopt_long(count, arguments, ":s:h", options, NULL)) != -1;) {
        switch (option) {
        case 's':
            self.server = optarg;
            break;
        case 'C':
            self.tls_ca = optarg;
            break;
        case 'd':
            domain = optarg;
            break;
        case 'n':
            self.space = parse_namespace(optarg);
            break;
        case 'x':
            self.prefix = name_trim(optarg);
            break;
        case 'j':
            self.joint_states = true;
            break;
        case 'T':
            topics[TOPIC_TF] = parse_topic(optarg);
            break;
        case 'S':
            topics[TOPIC_TF_STATIC] = parse_topic(optarg);
            break;
        case 'J':
            topics[TOPIC_JOINT_STATES] = parse_topic(optarg);
            self.joint_states = true;
            break;
        case 'X':
            self.joint_prefix = optarg;
            break;
        case 'R':
            self.restamp = parse_restamp(optarg);
            break;
        case 'p':
            self.publish = true;
            break;
        case 'r':
            self.rate = parse_rate(optarg);
            break;
        case 'h':
            answer(HELP);
        case 'v':
            answer("frametree-ros2 " FRAMETREE_VERSION "\n");
        case ':':
            refuse("a value must follow", arguments[optind - 1]);
        default:
            refuse("unknown option", arguments[optind - 1]);
        }
    }
    if (optind < count)
        refuse("unexpected argument", arguments[optind]);
    self.domain = parse_domain(domain);
    if (self.restamp != RESTAMP_NONE && !self.publish)
        refuse("--restamp has no effect without", "--publish");
    for (topic_id id = 0; id < TOPIC_COUNT; id++)
        resolve_topic(&self, id, topics[id]);
    const char *source = self.is_remapped[TOPIC_TF] ? self.topics[TOPIC_TF] : self.space;
    snprintf(self.name, sizeof self.name, "frametree-ros2:%u%s%.230s", self.domain,
             source[0] ? "/" : "", source);
    return self;
}
