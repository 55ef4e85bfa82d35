/* Traces, logs and pasted text. */
#include "fuzz.h"
#include "trace/write.h"

/* The messages that a text gave, as a trace and by themselves. */
struct yield {
    struct trace_writer writer;
    struct buf trace, messages;
    bool has_problem, has_bare_flaw;
};

static void keep_message(void *context, const struct record *record)
{
    struct yield *yield = context;
    struct sip_msg again = {0};
    REQUIRE(sip_parse(&again, record->msg->raw) == SIP_WHOLE);
    REQUIRE(span_equal(again.body, record->msg->body));
    REQUIRE(!record->repairs || !(again.flaws & (LENGTH_FLAWS | SIP_FLAW_BARE_LF)));
    yield->has_bare_flaw |= again.flaws && !record->envelope.present;
    sip_msg_free(&again);
    trace_write_record(&yield->writer, &yield->trace, record);
    buf_add(&yield->messages, record->msg->raw);
}

static void keep_note(void *context, span text)
{
    struct yield *yield = context;
    REQUIRE(!span_chr(text, '\n'));
    trace_write_note(&yield->writer, &yield->trace, text);
}

static void keep_problem(void *context, const struct problem *problem)
{
    REQUIRE(problem->text[0]);
    ((struct yield *)context)->has_problem = true;
}

static struct yield yield_of(span text)
{
    struct yield yield = {0};
    fuzz_read(text, (struct sink){&yield, keep_message, keep_note, keep_problem});
    return yield;
}

static void yield_free(struct yield *yield)
{
    buf_free(&yield->trace);
    buf_free(&yield->messages);
}

void fuzz(span input)
{
    /* A piece of several lines can be a writer's pause, which confirms a doubtful length. */
    REQUIRE(reads_the_same_in_pieces(input, 1 + input.len % 2));
    /*
     * What one filter writes, the next reads as the same messages, or says why not. A flawed
     * message needs an envelope for that, to tell where it ends.
     */
    struct yield first = yield_of(input), second = yield_of(buf_span(&first.trace));
    REQUIRE(first.has_bare_flaw || second.has_problem ||
            span_equal(buf_span(&first.messages), buf_span(&second.messages)));
    yield_free(&first);
    yield_free(&second);
}
