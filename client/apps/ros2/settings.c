#include "client/apps/ros2/settings.h"

#include "client/formats/text/escape.h"
#include "client/formats/text/number.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    DOMAIN_MAX = 232, /* above it, DDS's port numbers overflow */
    RATE_MAX = 1000
};

static const char HELP[] =
    "Usage: frametree-ros2 [OPTION]...\n"
    "\n"
    "Bridge a live ROS 2 domain to frametreed, with no ROS installed. It reads /tf and\n"
    "/tf_static until it is stopped, and outlasts restarts of either side.\n"
    "\n"
    "Options:\n"
    "  -s, --server ADDRESS  the daemon (default $FRAMETREE_SERVER, or 127.0.0.1:7311)\n"
    "      --domain ID       the ROS 2 domain (default $ROS_DOMAIN_ID, or 0)\n"
    "      --namespace NAME  use NAME/tf, NAME/tf_static and NAME/joint_states\n"
    "      --prefix TEXT     put this before the domain's names in the daemon, such as robot1/\n"
    "      --joint-states    also drive the daemon's joints from /joint_states\n"
    "      --publish         also send the daemon's other frames to /tf and /tf_static\n"
    "      --rate HZ         how often --publish looks for new poses (default 50)\n"
    "  -h, --help            show this help\n"
    "      --version         show the version\n"
    "\n"
    "A token is read from $FRAMETREE_TOKEN or the file $FRAMETREE_TOKEN_FILE, and DDS\n"
    "settings from $CYCLONEDDS_URI. Without that, ROS_LOCALHOST_ONLY=1 or\n"
    "ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST keeps it to this machine.\n"
    "\n"
    "Example:\n"
    "  ROS_DOMAIN_ID=7 frametree-ros2 --prefix robot1/ --publish\n";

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

static const char *parse_namespace(char *text) {
    static const char legal[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_/";
    size_t length = strlen(text);
    if (strspn(text, legal) != length || length > 200)
        refuse("--namespace takes up to 200 letters, digits, _ and /, not", text);
    while (length > 0 && text[length - 1] == '/')
        text[--length] = '\0';
    return text + strspn(text, "/");
}

static bool variable_is(const char *name, const char *value) {
    const char *found = getenv(name);
    return strcmp(found ? found : "", value) == 0;
}

/* A user who limits ROS 2 to this machine does not want another robot's frames either. */
static bool is_localhost_only(void) {
    if (!variable_is("ROS_LOCALHOST_ONLY", "1") &&
        !variable_is("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST") &&
        !variable_is("ROS_AUTOMATIC_DISCOVERY_RANGE", "OFF"))
        return false;
    if (!variable_is("CYCLONEDDS_URI", "")) {
        bridge_log("ROS 2 is kept to this machine, but the bridge goes by CYCLONEDDS_URI alone");
        return false;
    }
    if (!variable_is("ROS_STATIC_PEERS", ""))
        bridge_log("ROS_STATIC_PEERS is not read; name other machines in CYCLONEDDS_URI");
    return true;
}

settings settings_parse(int count, char **arguments) {
    static const struct option options[] = {
        {"server", required_argument, NULL, 's'},    {"domain", required_argument, NULL, 'd'},
        {"namespace", required_argument, NULL, 'n'}, {"prefix", required_argument, NULL, 'x'},
        {"joint-states", no_argument, NULL, 'j'},    {"publish", no_argument, NULL, 'p'},
        {"rate", required_argument, NULL, 'r'},      {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},         {0}};
    settings self = {.space = "", .prefix = "", .rate = 50};
    const char *domain = getenv("ROS_DOMAIN_ID");
    for (int option; (option = getopt_long(count, arguments, ":s:h", options, NULL)) != -1;) {
        switch (option) {
        case 's':
            self.server = optarg;
            break;
        case 'd':
            domain = optarg;
            break;
        case 'n':
            self.space = parse_namespace(optarg);
            break;
        case 'x':
            self.prefix = optarg + strspn(optarg, "/");
            break;
        case 'j':
            self.joint_states = true;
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
    self.localhost_only = is_localhost_only();
    snprintf(self.name, sizeof self.name, "frametree-ros2:%u%s%s", self.domain,
             self.space[0] ? "/" : "", self.space);
    return self;
}
