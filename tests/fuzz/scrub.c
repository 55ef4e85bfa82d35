/* Scrubbing: a message keeps its framing and its parts, and the map gives the same table again. */
#include "scrub/scrub.h"
#include "fuzz.h"
#include "scrub/table/map.h"
#include "sip/body/body.h"

static size_t count_parts(const struct sip_msg *msg)
{
    struct sip_parts parts;
    struct sip_part part;
    size_t count = 0;
    for (sip_parts_start(&parts, msg); sip_parts_next(&parts, &part);)
        count++;
    return count;
}

static void check_message(void *scrubber, const struct record *record)
{
    const struct record *scrubbed = scrub_record(scrubber, record);
    if (!scrubbed)
        return;
    const struct sip_msg *before = record->msg;
    struct sip_msg after = {0};
    const span bytes = exact_copy(scrubbed->msg->raw);
    REQUIRE(sip_parse(&after, bytes) == SIP_WHOLE);
    REQUIRE(after.is_request == before->is_request && after.status == before->status);
    REQUIRE(after.header_count == before->header_count);
    REQUIRE((after.flaws & LENGTH_FLAWS) == 0 || (before->flaws & LENGTH_FLAWS) != 0);
    REQUIRE((count_parts(&after) > 0) == (count_parts(before) > 0));
    REQUIRE(scrubbed->envelope.from.port == record->envelope.from.port ||
            record->envelope.from.kind == ENDPOINT_NAME || !record->envelope.present);
    sip_msg_free(&after);
    free_exact_copy(bytes);
}

static void check_note(void *scrubber, span text)
{
    REQUIRE(!span_chr(scrub_note(scrubber, text), '\n'));
}

static void check_map(const struct stand_ins *table)
{
    struct error error;
    struct stand_ins read_back = {0};
    struct buf first = {0}, second = {0};
    scrub_map_write(table, &first);
    REQUIRE(scrub_map_read(&read_back, buf_span(&first), &error));
    scrub_map_write(&read_back, &second);
    REQUIRE(span_equal(buf_span(&first), buf_span(&second)));
    stand_ins_free(&read_back);
    buf_free(&first);
    buf_free(&second);
}

void fuzz(span input)
{
    struct error error;
    struct stand_ins table = {0}, from_input = {0};
    struct scrubber *scrubber = scrubber_new(&table);
    fuzz_read(input, (struct sink){scrubber, check_message, check_note, NULL});
    scrub_bare_sdp(scrubber, input);
    check_map(&table);
    scrub_map_read(&from_input, input, &error);
    scrubber_free(scrubber);
    stand_ins_free(&table);
    stand_ins_free(&from_input);
}
