/*
 * Mutations for text, on top of libFuzzer's own: a line, or a message of a trace, is dropped, moved
 * or repeated. Changes to single bytes seldom put a call into a new state.
 */
#include "base/patch.h"
#include "base/table/hash.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);

static size_t draw(uint64_t *state, size_t bound)
{
    *state = hash_stable(*state, SPAN("next"));
    return (size_t)((*state >> 16) % bound);
}

/* The start of the first unit after `at`, or the end. A separator's first byte ends a unit. */
static const char *next_unit(span text, const char *at, span separator)
{
    const char *found = span_find(span_between(at, span_end(text)), separator);
    return found ? found + 1 : span_end(text);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    enum { DROP, MOVE, REPEAT, CHANGE_COUNT };
    uint64_t state = seed;
    if (size == 0 || draw(&state, 3) != 0)
        return LLVMFuzzerMutate(data, size, max_size);

    const span text = {(const char *)data, size};
    const span separator =
        span_find(text, SPAN("\n# ")) && draw(&state, 2) ? SPAN("\n# ") : SPAN("\n");
    const char *start = next_unit(text, text.ptr + draw(&state, size), separator);
    const span unit = span_between(start, next_unit(text, start, separator));
    const char *place = next_unit(text, text.ptr + draw(&state, size), separator);
    const size_t change = draw(&state, CHANGE_COUNT);
    struct patch patch = {0};
    struct buf changed = {0};
    if (change != DROP && place != start)
        patch_insert(&patch, place, unit);
    if (change != REPEAT)
        patch_remove(&patch, unit);
    patch_apply(&patch, text, &changed);

    const span result = span_head(buf_span(&changed), max_size);
    memcpy(data, result.ptr, result.len);
    patch_free(&patch);
    buf_free(&changed);
    return result.len;
}
