/*
 * All that the model needs of one message. A digester shares nothing with its model, so it may run
 * ahead on another thread. The views of a digest are of the message until digest_copy().
 */
#ifndef MMTEL_CALL_MODEL_DIGEST_H
#define MMTEL_CALL_MODEL_DIGEST_H

#include "call/message.h"
#include "call/model/echo.h"

struct digest {
    const struct record *record; /* NULL unless the whole of it is wanted */
    bool is_followed;            /* if not, only `record` counts */
    struct call_message message;
};

struct digester {
    /* What its model wants. The rest starts as zeros. */
    unsigned (*read_signs)(const struct sip_msg *msg);
    bool keeps_records;
    bool follows_all; /* even echoes, and messages of no call */

    struct call_reader reader;
    struct echoes echoes;
};

/* False if the message is of no use. With `wants_record` the digest keeps it in any case. */
bool digest_make(struct digester *digester, const struct record *record, bool wants_record,
                 struct digest *digest);

/* How much room a copy takes, with all that it points to; and the copy, aligned for a span. */
size_t digest_copy_size(const struct digest *digest, bool with_record);
void digest_copy(struct digest *copy, const struct digest *digest, bool with_record);

#endif
