/*
 * A stand-in is built from the right. The last 7 digits become a serial number. Each digit before
 * them becomes its rank among the digits that have been seen before the same ending. The first
 * rank is written 9, so most global numbers come out in +999, a code that E.164 gives to nobody.
 */
#include "scrub/table/number.h"

#include <inttypes.h>
#include <stdlib.h>

enum { ENDING_DIGITS = 7 };

/*
 * A tree of the numbers with one ending, read from right to left. A link is an index of the plan's
 * digits. Index 0 is the root of the first tree, so no link leads there, and 0 means none.
 */
struct number_digit {
    uint32_t first_before, next_sibling;
    char digit;
};

struct number_ending {
    uint32_t serial, root;
};

bool number_is_significant(span digits)
{
    return span_is_digits(digits) && digits.ptr[0] != '0' && digits.len <= MAX_NUMBER_DIGITS;
}

/* Endings run from 9990001 to 9999999, then from 9980000, and so down to 1010000. The ones after
 * that are longer, and end in 1000000, which is no ending of its own. */
static void write_ending(struct buf *out, uint64_t serial)
{
    enum { BLOCK_SIZE = 10000, FIRST_BLOCK = 999, BLOCKS = 899 };
    if (serial / BLOCK_SIZE < BLOCKS)
        buf_add_number(out, (FIRST_BLOCK - serial / BLOCK_SIZE) * BLOCK_SIZE + serial % BLOCK_SIZE);
    else
        buf_printf(out, "1%08" PRIu64 "1000000", serial);
}

/* An extension keeps its length while the serial number fits, and takes an ending once no length
 * below 7 does. */
static void assign_extension(struct number_plan *plan, struct buf *out, span digits)
{
    enum { MAX_EXTENSIONS = 9999 };
    if (plan->extension_count < MAX_EXTENSIONS)
        buf_printf(out, "87%0*" PRIu64, (int)span_skip(digits, strlen("87")).len,
                   ++plan->extension_count);
    else
        write_ending(out, ++plan->ending_count);
}

static uint32_t add_digit(struct number_plan *plan, char digit)
{
    if (plan->digit_count == UINT32_MAX)
        mem_exhausted();
    plan->digits =
        mem_grow(plan->digits, &plan->digit_capacity, plan->digit_count + 1, sizeof *plan->digits);
    plan->digits[plan->digit_count] = (struct number_digit){.digit = digit};
    return (uint32_t)plan->digit_count++;
}

static struct number_ending obtain_ending(struct number_plan *plan, span digits)
{
    struct number_ending ending;
    const span known = dictionary_find(&plan->endings, digits);
    if (known.ptr) {
        memcpy(&ending, known.ptr, sizeof ending);
    } else {
        ending = (struct number_ending){(uint32_t)++plan->ending_count, add_digit(plan, '\0')};
        dictionary_add(&plan->endings, digits, (span){(const char *)&ending, sizeof ending});
    }
    return ending;
}

/* Moves `*at` to the `digit` before it, which is added if it is new. Returns that digit's rank. */
static uint8_t descend(struct number_plan *plan, uint32_t *at, char digit)
{
    uint8_t rank = 0;
    uint32_t previous = 0, next = plan->digits[*at].first_before;
    for (; next && plan->digits[next].digit != digit; rank++) {
        previous = next;
        next = plan->digits[next].next_sibling;
    }
    if (!next) {
        next = add_digit(plan, digit);
        *(previous ? &plan->digits[previous].next_sibling : &plan->digits[*at].first_before) = next;
    }
    *at = next;
    return rank;
}

void number_assign(struct number_plan *plan, struct buf *out, span digits)
{
    /* None starts with 0, which would be taken for a trunk prefix, and none ends with another. */
    static const char *const rank_digits[] = {"9", "8", "7", "6", "5", "4", "3", "2", "91", "81"};
    if (digits.len < ENDING_DIGITS) {
        assign_extension(plan, out, digits);
        return;
    }
    const size_t count = digits.len - ENDING_DIGITS;
    const struct number_ending ending = obtain_ending(plan, span_skip(digits, count));
    uint8_t ranks[MAX_NUMBER_DIGITS];
    uint32_t at = ending.root;
    for (size_t i = count; i > 0; i--)
        ranks[i - 1] = descend(plan, &at, digits.ptr[i - 1]);
    for (size_t i = 0; i < count; i++)
        buf_add_string(out, rank_digits[ranks[i]]);
    write_ending(out, ending.serial);
}

void number_plan_free(struct number_plan *plan)
{
    dictionary_free(&plan->endings);
    free(plan->digits);
}
