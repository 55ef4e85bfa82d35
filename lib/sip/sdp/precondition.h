/*
 * Preconditions (RFC 3312): the a=curr, a=des and a=conf lines of a stream, as a status table.
 * Views are of the description that was read.
 */
#ifndef MMTEL_SIP_SDP_PRECONDITION_H
#define MMTEL_SIP_SDP_PRECONDITION_H

#include "base/patch.h"
#include "sip/sdp/sdp.h"

/* Whose resources a row describes, as the writer of the description sees it. */
enum precondition_status_type { PRECONDITION_LOCAL, PRECONDITION_REMOTE, PRECONDITION_E2E };

/* One row of a status table. Each of the last four members is a set of directions. */
struct precondition {
    span type; /* "qos", or that of an extension */
    enum precondition_status_type status_type;
    enum sdp_direction current, optional, mandatory, confirm;
};

/* Room for all three status types of four precondition types. Further rows are not read. */
enum { MAX_PRECONDITIONS = 12 };

struct precondition_table {
    size_t count;
    struct precondition rows[MAX_PRECONDITIONS];
};

/* The table is empty if the stream is refused (8.1), or has no a=curr line to give a status. */
void precondition_read(struct precondition_table *table, const struct sdp_section *stream);

/* The "qos" row of a status type. It is added if the table lacks it; NULL if the table is full. */
struct precondition *precondition_qos_row(struct precondition_table *table,
                                          enum precondition_status_type status_type);

/*
 * 5.2: the table of an agent that has received the stream `peer`, and has reserved its own
 * resources. It is empty if the peer uses no preconditions.
 */
void precondition_reply(struct precondition_table *table, const struct sdp_section *peer);

/* 6: asks the peer to confirm each mandatory precondition that is not met yet. */
void precondition_ask_confirmation(struct precondition_table *table);

/* Adds the table's lines to `out`, each with CRLF. */
void precondition_write(struct buf *out, const struct precondition_table *table);

/* Puts the table in place of a stream's own. No change if the stream has that table already. */
void precondition_set(struct patch *patch, const struct sdp *sdp, const struct sdp_section *stream,
                      const struct precondition_table *table);

/*
 * 6: whether an agent that has reserved its own resources may alert its user. `own` and `peer` are
 * the two halves of the last exchange of offer and answer.
 */
bool preconditions_are_met(const struct sdp *own, const struct sdp *peer);

/*
 * 7: whether the peer waits to hear of resources that `own` has not reported. It waits for those
 * that it asked to have confirmed and, with `or_mandatory`, for all that it made mandatory.
 */
bool preconditions_need_confirmation(const struct sdp *own, const struct sdp *peer,
                                     bool or_mandatory);

/*
 * 9: whether an offer must be refused with 580, because it needs our help with a mandatory
 * precondition of an unknown type. If so, the streams of the SDP that names it are added to `out`.
 */
bool preconditions_write_unknown(struct buf *out, const struct sdp *offer);

#endif
