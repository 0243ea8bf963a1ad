#include "tests/bench/fixtures.hpp"

#include <csignal>
#include <fcntl.h>
#include <filesystem>
#include <fstream>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

Tree make_tree() {
    ftree_tree_options options{};
    options.monotonic_clock = [](void *) {
        timespec time;
        clock_gettime(CLOCK_MONOTONIC, &time);
        return static_cast<ftree_time>(time.tv_sec * 1000000000 + time.tv_nsec);
    };
    ftree_tree *tree;
    ftree_error error;
    require(ftree_tree_create(&options, &tree, &error), error);
    return {tree, ftree_tree_destroy};
}

std::string data_path(const char *name) {
    const char *folder = getenv("FRAMETREE_TEST_DATA");
    return std::string(folder ? folder : SOURCE_FOLDER "/../shared/data") + "/" + name;
}

Folder::Folder() : path(BUILD_FOLDER "/bench-XXXXXX") {
    require(mkdtemp(path.data()) != nullptr, "cannot make a folder");
}

Folder::~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
}

Daemon::Daemon(const std::string &db, const char *history, const std::string &address,
               std::vector<const char *> flags) {
    address.copy(process.address, sizeof process.address - 1);
    flags.insert(flags.end(), {"--history", history, nullptr});
    // Its log would break up the table.
    int kept = dup(STDERR_FILENO), sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(sink, STDERR_FILENO);
    test_daemon_start(&process, db.c_str(), flags.data());
    dup2(kept, STDERR_FILENO);
    close(sink);
    close(kept);
}

Daemon::~Daemon() {
    test_daemon_stop(&process, SIGTERM);
}

Client Daemon::connect() const {
    ftree_client_options options{};
    options.address = address();
    ftree_client *client;
    ftree_error error;
    require(ftree_client_open(&options, &client, &error), error);
    return {client, ftree_client_close};
}

Mirror Daemon::mirror() const {
    ftree_mirror_options options{};
    options.client.address = address();
    ftree_mirror *copy;
    ftree_error error;
    require(ftree_mirror_open(&options, &copy, &error), error);
    return {copy, ftree_mirror_close};
}

static long status_field(const std::filesystem::path &task, const std::string &key) {
    std::ifstream status(task / "status");
    for (std::string word; status >> word;)
        if (word == key && status >> word)
            return std::stol(word);
    throw std::runtime_error("there is no " + key + " in " + task.string());
}

double Daemon::resident_bytes() const {
    return 1024 * static_cast<double>(status_field(text("/proc/%d", process.pid), "VmRSS:"));
}

long Daemon::context_switches() const {
    long sum = 0;
    for (const auto &task : std::filesystem::directory_iterator(text("/proc/%d/task", process.pid)))
        sum += status_field(task, "voluntary_ctxt_switches:") +
               status_field(task, "nonvoluntary_ctxt_switches:");
    return sum;
}

Child::Child(const std::vector<std::string> &command) {
    std::vector<char *> arguments(command.size() + 1);
    for (size_t i = 0; i < command.size(); i++)
        arguments[i] = const_cast<char *>(command[i].c_str());
    pid = fork();
    require(pid >= 0, "cannot start a process");
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
        dup2(STDOUT_FILENO, STDERR_FILENO);
        execvp(arguments[0], arguments.data());
        _exit(127);
    }
}

Child::~Child() {
    if (pid > 0 && kill(pid, SIGTERM) == 0)
        succeeds();
}

bool Child::succeeds() {
    int status = -1;
    waitpid(pid, &status, 0);
    pid = 0;
    return status == 0;
}

static void pin_to_core(pid_t thread, int core) {
    cpu_set_t only;
    CPU_ZERO(&only);
    CPU_SET(core, &only);
    require(sched_setaffinity(thread, sizeof only, &only) == 0, "cannot choose a core");
}

CpuAffinity::CpuAffinity(Cores cores, std::initializer_list<pid_t> servers) {
    require(sched_getaffinity(0, sizeof allowed, &allowed) == 0, "cannot list the cores");
    std::vector<int> list;
    for (int core = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &allowed))
            list.push_back(core);
    pin_to_core(0, list.front());
    for (pid_t server : servers)
        pin_to_core(server, cores == Cores::SHARED ? list.front() : list.back());
}

CpuAffinity::~CpuAffinity() {
    sched_setaffinity(0, sizeof allowed, &allowed);
}
