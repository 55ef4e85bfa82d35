/* The syntax of a session description (RFC 8866), in one pass. Each kind of fault is told once. */
#include "sip/sdp/sdp.h"
#include "base/table/hash.h"
#include "check/syntax/syntax.h"
#include "sip/scan.h"

#define TYPE_BIT(letter) (1U << ((letter) - 'a'))

/* 5: the place of each type of line. r= and z= go with the t= before them. */
static const uint8_t session_order[] = {
    ['v'] = 1, ['o'] = 2, ['s'] = 3,  ['i'] = 4,  ['u'] = 5,  ['e'] = 6,  ['p'] = 7,
    ['c'] = 8, ['b'] = 9, ['t'] = 10, ['r'] = 10, ['z'] = 10, ['k'] = 11, ['a'] = 12,
};
static const uint8_t media_order[sizeof session_order] = {
    ['m'] = 1, ['i'] = 2, ['c'] = 3, ['b'] = 4, ['k'] = 5, ['a'] = 6,
};

struct sdp_reading {
    struct checker *checker;
    unsigned session_types, media_types;
    span media_line; /* absent at session level */
    char furthest;   /* the type with the latest place at this level */
    span direction;
    bool has_faults;
};

static void fault(struct sdp_reading *reading, enum rule_id rule, span line, const char *due)
{
    fault_in_message(reading->checker, rule, span_of(due), "the SDP has '%.*s'; expected %s",
                     EXCERPT(line), due);
    reading->has_faults = true;
}

static size_t count_words(span text)
{
    size_t count = 0;
    while (span_cut_word(&text).len)
        count++;
    return count;
}

static void check_origin(struct sdp_reading *reading, span line, span value)
{
    span_cut_word(&value);
    const span session = span_cut_word(&value), version = span_cut_word(&value);
    if (!span_is_digits(version) || count_words(value) != 3)
        fault(reading, RULE_SDP_SYNTAX, line, "six fields, of which the third is a number");
    else if (!span_is_digits(session))
        fault(reading, RULE_SDP_LAYOUT, line, "a number as the session identifier");
}

/* rtpmap-value = payload-type SP encoding-name "/" clock-rate ["/" encoding-params] */
static bool is_rtpmap(span value)
{
    size_t digits = 0;
    while (digits < value.len && is_digit(value.ptr[digits]))
        digits++;
    value = span_skip(value, digits);
    return digits && span_starts(value, " ") && span_cut(&value, '/').len > 1 && value.len &&
           is_digit(value.ptr[0]);
}

static void check_attribute(struct sdp_reading *reading, span line, span value)
{
    enum sdp_direction direction;
    if (span_starts(value, "rtpmap:")) {
        if (!is_rtpmap(span_skip(value, strlen("rtpmap:"))))
            fault(reading, RULE_SDP_RTPMAP, line, "a payload type, a space and NAME/RATE");
    } else if (value.len == strlen("sendrecv") && sdp_direction_parse(value, &direction)) {
        if (reading->direction.ptr && !span_equal_nocase(reading->direction, value))
            fault(reading, RULE_SDP_DIRECTIONS, line, "no second direction at one level");
        reading->direction = value;
    }
}

static void end_section(struct sdp_reading *reading)
{
    span fields = reading->media_line;
    if (!fields.ptr || ((reading->session_types | reading->media_types) & TYPE_BIT('c')))
        return;
    span_cut_word(&fields);
    if (!span_is(span_cut_word(&fields), "0"))
        fault(reading, RULE_SDP_SYNTAX, reading->media_line,
              "a c= line for the stream or the session");
}

/* m=<media> <port>["/" <count>] <proto> <fmt>... */
static void start_section(struct sdp_reading *reading, span line, span value)
{
    uint64_t number = 0;
    end_section(reading);
    reading->media_line = line;
    reading->media_types = 0;
    reading->furthest = 'm';
    reading->direction = NO_SPAN;
    span_cut_word(&value);
    span port = span_cut_word(&value);
    if (!span_to_number(span_cut(&port, '/'), UINT16_MAX, &number) || !span_cut_word(&value).len)
        fault(reading, RULE_SDP_SYNTAX, line, "a media type, a port, a protocol and formats");
    else if (!span_cut_word(&value).len)
        fault(reading, number ? RULE_SDP_SYNTAX : RULE_SDP_LAYOUT, line, "at least one format");
}

static void check_order(struct sdp_reading *reading, span line)
{
    const uint8_t *order = reading->media_line.ptr ? media_order : session_order;
    const char type = line.ptr[0];
    *(reading->media_line.ptr ? &reading->media_types : &reading->session_types) |= TYPE_BIT(type);
    if (order[(size_t)type] >= order[(size_t)reading->furthest])
        reading->furthest = type;
    else
        fault(reading, RULE_SDP_LAYOUT, line,
              reading->media_line.ptr ? "it earlier, in the order m i c b k a"
                                      : "it earlier, in the order v o s i u e p c b t k a");
}

static void check_line(struct sdp_reading *reading, span line)
{
    const char type = line.ptr[0];
    span value = span_skip(line, 2);
    if (line.len < 2 || line.ptr[1] != '=' || type < 'a' || type > 'z') {
        /* A receiver passes over it, and RFC 4475 3.1.1.8 has one in a valid message. */
        fault(reading, RULE_SDP_LAYOUT, line, "a letter and = at the start of each line");
        return;
    }
    if (type == 'a') {
        reading->furthest = type;
        check_attribute(reading, line, value);
        return;
    }
    if (type == 'm')
        start_section(reading, line, value);
    else if (type == 'o')
        check_origin(reading, line, value);
    else if (type == 'v' && !span_is(value, "0"))
        fault(reading, RULE_SDP_SYNTAX, line, "v=0");
    else if (type == 'c' && count_words(value) != 3)
        fault(reading, RULE_SDP_SYNTAX, line, "a network type, an address type and an address");
    else if (type == 'b' && !(sip_is_token(span_cut(&value, ':')) && span_is_digits(value)))
        fault(reading, RULE_SDP_BANDWIDTH, line, "a type, a colon and a whole number");
    if (session_order[(size_t)type] || type == 'm')
        check_order(reading, line);
    else
        fault(reading, RULE_SDP_LAYOUT, line, "a known type of line");
}

static void check_next_line(struct sdp_reading *reading, span *text)
{
    const span line = span_trim_end(span_cut(text, '\n'));
    if (line.len)
        check_line(reading, line);
    else
        fault(reading, RULE_SDP_LAYOUT, line, "no empty line");
}

/* What follows the first m= line is much the same in every call of one kind of handset. */
static void check_rest(struct sdp_reading *reading, span text)
{
    const uint64_t key = hash_keyed(VALID_SDP + reading->session_types, text);
    if (*valid_slot(reading->checker, key) == key)
        return;
    while (text.len)
        check_next_line(reading, &text);
    end_section(reading);
    /* With no c= for the session, the first m= line has a say in the verdict. */
    if (!reading->has_faults && (reading->session_types & TYPE_BIT('c')))
        *valid_slot(reading->checker, key) = key;
}

void check_sdp_syntax(struct checker *checker, span text)
{
    struct sdp_reading reading = {.checker = checker, .furthest = 'v'};
    for (text = span_trim_end(text); text.len && !reading.media_line.ptr;)
        check_next_line(&reading, &text);
    check_rest(&reading, text);
    for (const char *type = "vost"; *type; type++)
        if (!(reading.session_types & TYPE_BIT(*type)))
            fault_in_message(checker, is_one_of(*type, "vo") ? RULE_SDP_SYNTAX : RULE_SDP_LAYOUT,
                             (span){type, 1},
                             "the SDP has no %c= line; expected one before any m=", *type);
}
