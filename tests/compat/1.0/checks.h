/* Assertions, and memory in which an access beyond a released struct is noticed. */
#include <frametree/frametree.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define S 1000000000LL
#define CHECK(condition)                                                                           \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define OK(call) CHECK((call) == FTREE_OK)
#define NEAR(a, b) (fabs((a) - (b)) < 1e-9)
#define AT(v, a, b, c) (NEAR((v).x, a) && NEAR((v).y, b) && NEAR((v).z, c))
#define SAME(a, b) (strcmp(a, b) == 0)

/* Each value has canary bytes before it, and ends at a page that cannot be read or written. */
#define NEW(type, ...) ((type *)guarded(&(type){__VA_ARGS__}, sizeof(type)))

enum { CANARY = 0xa5, CANARY_BYTES = 256, MAX_GUARDED = 1024 };
static unsigned char *canaries[MAX_GUARDED];
static size_t canary_count;

static void *guarded(const void *value, size_t size) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    unsigned char *memory = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(memory != MAP_FAILED && size + CANARY_BYTES <= page && canary_count < MAX_GUARDED);
    CHECK(mprotect(memory + page, page, PROT_NONE) == 0);
    canaries[canary_count++] = memset(memory + page - size - CANARY_BYTES, CANARY, CANARY_BYTES);
    return memcpy(memory + page - size, value, size);
}

static void check_canaries(void) {
    for (size_t i = 0; i < canary_count; i++)
        for (size_t k = 0; k < CANARY_BYTES; k++) CHECK(canaries[i][k] == CANARY);
}
