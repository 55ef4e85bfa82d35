/*
 * The trace files of TS 32.423, in which a network element gives each message in hex. A file may
 * be long, so each <msg> is parsed as a document of its own.
 */
#include "base/bounds.h"
#include "text/container/format.h"
#include "text/container/hex.h"
#include "text/producer/pattern.h"
#include "text/syntax.h"
#include "xml/read.h"

struct trace_xml_state {
    struct stamp begin; /* a message's changeTime counts from here */
    bool has_begin, ended;
};

static bool trace_xml_starts(struct lines *outer, span line)
{
    (void)outer;
    return span_find(span_head(line, 1024), SPAN("<traceCollecFile")) != NULL;
}

/* The offset after the next `needle`; 0 if it does not come within the size of a document. */
static size_t find_ahead(struct lines *lines, const char *needle)
{
    for (size_t searched = 0; searched < MAX_XML_SIZE;) {
        const span window = span_head(lines_window(lines), MAX_XML_SIZE);
        const char *found = span_find(span_skip(window, searched), span_of(needle));
        if (found)
            return (size_t)(found - window.ptr) + strlen(needle);
        searched = window.len > strlen(needle) ? window.len - strlen(needle) : 0;
        if (window.len == MAX_XML_SIZE || !lines_read_more(lines))
            break;
    }
    return 0;
}

static bool is_start_tag_of(span tag, const char *name)
{
    return span_starts(span_skip(tag, 1), name) && tag.len > strlen(name) + 1 &&
           !is_alnum(tag.ptr[strlen(name) + 1]);
}

/* The value after a name in "Address=192.0.2.1,Port=5060" or "{address == 192.0.2.1, ...}". */
static span value_named(span text, const char *name)
{
    const char *at = span_find_nocase(text, span_of(name));
    span rest = at ? span_between(at + strlen(name), span_end(text)) : NO_SPAN;
    while (rest.len && is_one_of(rest.ptr[0], "= "))
        rest = span_skip(rest, 1);
    size_t length = 0;
    while (length < rest.len && !is_one_of(rest.ptr[length], ", ;}\r\n"))
        length++;
    return span_head(rest, length);
}

/* The standard leaves the form of an initiator or a target open. Failing all, its type names it. */
static void read_traced_end(struct arena *arena, const xmlNode *element, struct envelope *envelope,
                            struct endpoint *end)
{
    const span text = span_trim(xml_characters(arena, element)),
               address = value_named(text, "address");
    span after_address = address.len ? span_between(span_end(address), span_end(text)) : NO_SPAN;
    uint64_t port = 0;
    span_to_number(value_named(after_address, "port"), UINT16_MAX, &port);
    transport_parse(value_named(text, "transport"), &envelope->transport);
    if (!(address.len && parse_logged_host(address, (uint16_t)port, end)) &&
        (span_chr(text, '=') || !endpoint_parse(text, end)) &&
        !endpoint_parse(xml_attribute_view(element, "type"), end))
        endpoint_clear(end);
}

static void read_traced_message(struct unpacker *unpacker, const xmlNode *msg)
{
    const struct trace_xml_state *state = unpacker->state;
    struct container_item *item = &unpacker->item;
    struct arena arena = {0};
    for (const xmlNode *child = xml_first_element(msg); child; child = xml_next_element(child)) {
        const span name = span_of(xml_name(child));
        if (span_is(name, "initiator"))
            read_traced_end(&arena, child, &item->envelope, &item->envelope.from);
        else if (span_is(name, "target"))
            read_traced_end(&arena, child, &item->envelope, &item->envelope.to);
        else if (span_is(name, "rawMsg") &&
                 !hex_decode_separated(xml_characters(&arena, child), &item->text))
            buf_add(&item->text, span_trim_start(xml_characters(&arena, child)));
    }
    arena_free(&arena);
    if (!count_start_lines(buf_span(&item->text)))
        buf_clear(&item->text); /* it is of another protocol */
    timestamp offset = 0;
    duration_parse(xml_attribute_view(msg, "changeTime"), &offset);
    if (state->has_begin && offset < LATEST_TIME / 8) {
        item->stamp = state->begin;
        item->stamp.time += offset;
    }
    item->stands_alone = item->envelope.present = true;
}

/* Parses the element that the window starts with. False if its end is missing. */
static bool read_msg_element(struct unpacker *unpacker)
{
    struct lines *lines = unpacker->outer;
    const size_t size = find_ahead(lines, "</msg>");
    if (size == 0)
        return false;
    struct error error;
    xmlDoc *document =
        xml_parse(span_head(lines_window(lines), size), (size_t)lines->number, &error);
    unpacker->item.line = lines->number;
    if (document)
        read_traced_message(unpacker, xml_root(document));
    else
        start_lines_refuse(unpacker->start_lines, 0, error.text);
    xml_free(document);
    lines_consume(lines, size);
    return true;
}

static bool trace_xml_unpack(struct unpacker *unpacker)
{
    struct trace_xml_state *state = unpacker->state;
    struct lines *lines = unpacker->outer;
    for (size_t end; !state->ended && (end = find_ahead(lines, ">"));) {
        const span text = span_head(lines_window(lines), end);
        const char *opening = span_chr(text, '<');
        const span tag = opening ? span_between(opening, span_end(text)) : NO_SPAN;
        if (is_start_tag_of(tag, "msg") && !span_ends(tag, "/>")) {
            lines_consume(lines, text.len - tag.len);
            if (read_msg_element(unpacker))
                return true;
            break;
        }
        if (is_start_tag_of(tag, "traceCollec")) {
            state->begin = stamp_find(value_named(tag, "beginTime"));
            state->has_begin = state->begin.time != NO_TIME;
        }
        state->ended = span_starts(tag, "</traceCollecFile");
        start_lines_skip(unpacker->start_lines, text, lines->number);
        lines_consume(lines, end);
    }
    if (!state->ended) {
        start_lines_refuse(unpacker->start_lines, lines->number, "the trace file is cut off");
        lines_consume(lines, lines_peek(lines, 0).len);
    }
    return false;
}

const struct container_format trace_xml_container = {
    .starts = trace_xml_starts,
    .unpack = trace_xml_unpack,
    .state_size = sizeof(struct trace_xml_state),
    .refusal =
        "this trace file of TS 32.423 has no SIP message in a rawMsg element; only a trace of maximum depth has those",
};
