#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz((span){(const char *)data, size});
    return 0;
}

_Noreturn void fuzz_fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: does not hold: %s\n", file, line, condition);
    abort();
}

bool lies_in(span view, span whole)
{
    return view.len == 0 || ((uintptr_t)view.ptr >= (uintptr_t)whole.ptr &&
                             (uintptr_t)span_end(view) <= (uintptr_t)span_end(whole));
}

span exact_copy(span bytes)
{
    char *copy = mem_alloc(bytes.len ? bytes.len : 1);
    if (bytes.len)
        memcpy(copy, bytes.ptr, bytes.len);
    return (span){copy, bytes.len};
}

void free_exact_copy(span copy)
{
    char *memory;
    memcpy(&memory, &copy.ptr, sizeof memory); /* sheds the const of a view */
    free(memory);
}

size_t piece_size_for(span input)
{
    return 1 + input.len % 64;
}

void fuzz_read(span input, struct sink sink)
{
    read_bytes(input, IN_ONE_PIECE, sink, &(struct trace_stats){0});
}

bool starts_with_control(span stream)
{
    const span line = span_cut_line(&stream);
    for (size_t i = 0; i < line.len; i++)
        if ((unsigned char)line.ptr[i] < ' ' && !is_space(line.ptr[i]))
            return true;
    return false;
}
