// Memory, and a tree of a million frames.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/chain.hpp"
#include "tests/support/random.h"

#include <sqlite3.h>

void bench_memory() {
    Chain chain;
    tf2::BufferCore buffer;
    Tree tree = make_tree();
    double samples = chain.ticks() * Chain::LINKS;
    double ours = heap_growth([&] { chain.fill(tree.get()); }) / samples;
    double theirs = heap_growth([&] { chain.fill(buffer); }) / samples;
    report("memory for a sample", text("%.0f B", ours), text("tf2 %.0f B", theirs),
           text("%.2fx as much", ours / theirs), "at most 1x", ours <= theirs);
}

// Chains of 10 static frames on one root, each link a metre along x.
class StaticChains {
  public:
    static constexpr int DEPTH = 10;

    explicit StaticChains(int count) : names(count), frames(count) {
        for (int i = 0; i < count; i++) {
            names[i] = text("shelf_%d_level_%d", i / DEPTH, i % DEPTH);
            frames[i].name = names[i].c_str();
            frames[i].parent = i % DEPTH ? names[i - 1].c_str() : "world";
            frames[i].transform = ftree_rigid({{1, 0, 0}, ftree_quat_about_x(0.1 + i)});
        }
    }

    template <auto set, typename Handle> void fill(Handle *handle) const {
        constexpr size_t BATCH = 50000;
        ftree_error error;
        for (size_t first = 0; first < frames.size(); first += BATCH)
            require(set(handle, &frames[first], std::min(BATCH, frames.size() - first), nullptr,
                        &error),
                    error);
    }

    // Returns the seconds for one lookup. Each asks for the end of a chain, chosen at random from
    // `spread` chains that lie evenly over the tree.
    template <auto look_up, typename Handle>
    double time_lookups(Handle *handle, int spread, int count) {
        ftree_result result;
        ftree_error error;
        size_t stride = frames.size() / spread;
        std::vector<std::string> sources(count);
        for (std::string &source : sources)
            source = names[random_below(&seed, spread) * stride + DEPTH - 1];
        double start = now();
        for (const std::string &source : sources) {
            require(look_up(handle, "world", source.c_str(), nullptr, &result, &error), error);
            require(fabs(result.transform.pose.translation.x - DEPTH) < 1e-12, "a wrong pose");
        }
        return (now() - start) / count;
    }

  private:
    std::vector<std::string> names;
    std::vector<ftree_frame> frames;
    uint64_t seed = 1;
};

// Steps through the rows, and reads each value in its stored type.
static void select_all(const std::string &path, int rows) {
    sqlite3 *db;
    sqlite3_stmt *select;
    sqlite3_open_v2(path.c_str(), &db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
    sqlite3_prepare_v2(db, "SELECT * FROM frames", -1, &select, nullptr);
    for (int columns = sqlite3_column_count(select); sqlite3_step(select) == SQLITE_ROW; rows--)
        for (int column = 0; column < columns; column++) {
            int type = sqlite3_column_type(select, column);
            if (type == SQLITE_TEXT)
                sqlite3_column_text(select, column);
            else if (type != SQLITE_NULL)
                sqlite3_column_double(select, column);
        }
    sqlite3_finalize(select);
    sqlite3_close(db);
    require(rows == 0, "the database does not hold every frame");
}

void bench_million() {
    constexpr int MANY = 1000000, FEW = 100;
    Folder folder;
    std::string db = folder.path + "/frames.db";
    StaticChains many(MANY), few(FEW);
    many.fill<ftree_client_set>(Daemon(db).connect().get());
    auto start_up = [&] {
        double start = now();
        Daemon daemon(db);
        return now() - start;
    };
    report_within("start-up with 1,000,000 static frames", "SELECT",
                  alternate(
                      start_up, [&] { return seconds_of([&] { select_all(db, MANY + 1); }); }, 5),
                  3);

    Daemon large(db), small;
    double bytes = (large.resident_bytes() - small.resident_bytes()) / MANY;
    report("the daemon's memory for a static frame", text("%.0f B", bytes), "", "", "at most 400 B",
           bytes <= 400);

    constexpr int ALL = MANY / StaticChains::DEPTH, SOME = FEW / StaticChains::DEPTH;
    Client to_large = large.connect(), to_small = small.connect();
    few.fill<ftree_client_set>(to_small.get());
    CpuAffinity affinity(Cores::APART, {large.id(), small.id()});
    report_within(
        "lookup over TCP of any of 1,000,000 frames", "among 100",
        alternate(
            [&] { return many.time_lookups<ftree_client_lookup>(to_large.get(), ALL, 2000); },
            [&] { return few.time_lookups<ftree_client_lookup>(to_small.get(), SOME, 2000); }),
        2);

    Tree large_tree = make_tree(), small_tree = make_tree();
    many.fill<ftree_tree_set>(large_tree.get());
    few.fill<ftree_tree_set>(small_tree.get());
    auto among_few = [&] {
        return few.time_lookups<ftree_tree_lookup>(small_tree.get(), SOME, 100000);
    };
    for (int spread : {SOME, ALL})
        report_within(spread == ALL ? "tree lookup of any of 1,000,000 frames"
                                    : "tree lookup of the same 10 among 1,000,000",
                      "among 100",
                      alternate(
                          [&] {
                              return many.time_lookups<ftree_tree_lookup>(large_tree.get(), spread,
                                                                          100000);
                          },
                          among_few),
                      2);
}
