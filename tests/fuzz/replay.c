/* Stands in for libFuzzer, so that any compiler can run a fuzzer on the files that are named. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int main(int argc, char **argv) {
    if (argc < 2) {
        fprintf(stderr, "Usage: %s INPUT...\n", argv[0]);
        return EXIT_FAILURE;
    }
    for (int i = 1; i < argc; i++) {
        struct stat status;
        FILE *file = stat(argv[i], &status) == 0 ? fopen(argv[i], "rb") : NULL;
        if (!file) {
            perror(argv[i]);
            return EXIT_FAILURE;
        }
        /* Of the exact size, so that a sanitizer sees a read past the end. */
        uint8_t *data = malloc((size_t)status.st_size);
        size_t size = data ? fread(data, 1, (size_t)status.st_size, file) : 0;
        fclose(file);
        if (size != (size_t)status.st_size)
            abort();
        fprintf(stderr, "%s\n", argv[i]);
        LLVMFuzzerTestOneInput(data, size);
        free(data);
    }
    return EXIT_SUCCESS;
}
