#include <stdio.h>
#include <stdlib.h>

#include "base/table/hash.h"
#include "shortcuts.h"

static uint64_t state;
static unsigned long comparisons, differences;

size_t below(size_t bound)
{
    state = hash_stable(state, SPAN("next"));
    return (size_t)(state % bound);
}

void compare(bool agree, const char *what, span text)
{
    comparisons++;
    if (!agree && differences++ == 0)
        printf("%s differs on:\n%.*s\n", what, SPAN_ARG(text));
}

bool is_same_view(span a, span b)
{
    return a.len == b.len && (a.len == 0 || a.ptr == b.ptr);
}

void add_random(struct buf *text, const char *const *pieces, size_t kinds, size_t most)
{
    for (size_t count = below(most); count > 0; count--)
        buf_add_string(text, pieces[below(kinds)]);
}

span take_exactly(struct buf *text)
{
    static char *block;
    const span bytes = buf_span(text);
    free(block);
    block = memcpy(mem_alloc(bytes.len), bytes.ptr, bytes.len);
    buf_free(text);
    return (span){block, bytes.len};
}

int main(void)
{
    for (int round = 0; round < 20000; round++) {
        try_lines();
        try_name();
        try_directions();
        try_status_line();
        try_params();
        try_body();
        try_user();
        try_number();
        try_address();
        try_pattern();
        try_table();
    }
    printf("%lu comparisons, %lu differences\n", comparisons, differences);
    return differences != 0;
}
