#include "cli/values.h"

#include <inttypes.h>

#include "sip/uri/uri.h"

uint64_t cli_number(const char *option, const char *text, uint64_t min, uint64_t max)
{
    uint64_t number;
    if (!span_to_number(span_of(text), max, &number) || number < min)
        cli_usage_error("%s: '%s' is not a whole number from %" PRIu64 " to %" PRIu64, option, text,
                        min, max);
    return number;
}

timestamp cli_seconds(const char *option, const char *text)
{
    timestamp duration;
    if (!duration_parse(span_of(text), &duration) || duration > UINT32_MAX / 16 * SECOND)
        cli_usage_error("%s: '%s' is not a number of seconds", option, text);
    return duration;
}

span cli_uri(const char *option, const char *text)
{
    span uri = span_of(text);
    if (span_starts(uri, "<") && span_ends(uri, ">"))
        uri = (span){uri.ptr + 1, uri.len - 2};
    if (text && !sip_uri_is_valid(uri))
        cli_usage_error("%s: '%s' is not a URI such as sip:bob@example.net or tel:+15550100",
                        option, text);
    return uri;
}

unsigned cli_choice(const char *option, const char *text, const char *const *choices)
{
    static struct buf listed;
    for (unsigned i = 0; choices[i]; i++)
        if (!text || strcmp(text, choices[i]) == 0)
            return i;
    for (size_t i = 0; choices[i]; i++)
        buf_printf(&listed, "%s%s", i ? ", " : "", choices[i]);
    cli_usage_error("%s: '%s' is not one of %s", option, text, buf_string(&listed));
}

void cli_at_most_one(int given, const char *options)
{
    if (given > 1)
        cli_usage_error("only one of %s can be given", options);
}

void cli_needs(bool given, const char *option, bool has_other, const char *other)
{
    if (given && !has_other)
        cli_usage_error("%s goes with %s", option, other);
}
