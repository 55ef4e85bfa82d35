/* Runs a fuzz target once on each file named, with any compiler and without libFuzzer. */
#include <stdio.h>

#include "fuzz.h"

static bool load(const char *path, struct buf *bytes)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    for (size_t count; (count = fread(buf_reserve(bytes, BUFSIZ), 1, BUFSIZ, file)) > 0;)
        bytes->len += count;
    const bool failed = ferror(file);
    return fclose(file) == 0 && !failed;
}

int main(int argc, char **argv)
{
    struct buf bytes = {0};
    int done = 1;
    for (; done < argc && load(argv[done], &bytes); done++) {
        /* The last name written is that of the input at fault. */
        fprintf(stderr, "%s\n", argv[done]);
        const span input = exact_copy(buf_span(&bytes));
        fuzz(input);
        free_exact_copy(input);
        buf_clear(&bytes);
    }
    if (done < argc)
        perror(argv[done]);
    buf_free(&bytes);
    return done < argc ? 2 : 0;
}
