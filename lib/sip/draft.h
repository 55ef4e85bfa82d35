/*
 * A message being edited. Each edit changes only the bytes that it must, and takes effect at once,
 * so `msg` always shows the draft as it now is. Views of `msg` may be passed to an edit, and do not
 * outlive it. All zeros is a draft ready to be started, as often as wanted.
 */
#ifndef MMTEL_SIP_DRAFT_H
#define MMTEL_SIP_DRAFT_H

#include "base/patch.h"
#include "sip/body/body.h"

struct sip_draft {
    struct sip_msg msg;
    struct patch patch; /* changes against `msg.raw`, for sip_draft_commit() */
    const char *fault;  /* why an edit was refused; later edits then do nothing */
    struct buf bytes, spare, body;
};

/* Starts from a copy of a message's bytes. */
void sip_draft_start(struct sip_draft *draft, span bytes);

/* Applies what has been listed in `draft->patch`. */
void sip_draft_commit(struct sip_draft *draft);

/* EDIT_DONE, or EDIT_FAILED with the draft's fault as the error. */
enum edit_result sip_draft_result(const struct sip_draft *draft, struct error *error);

/*
 * A value with a line end in it, other than a fold, is a fault: no edit can add a line by stealth.
 * add: after the last field of its kind, else before the fields that describe the body.
 * push: before the first of its kind, as Via and Record-Route need.
 * set: in place of all of its kind.
 */
void sip_draft_add(struct sip_draft *draft, enum sip_header_id id, span value);
void sip_draft_push(struct sip_draft *draft, enum sip_header_id id, span value);
void sip_draft_set(struct sip_draft *draft, enum sip_header_id id, span value);
void sip_draft_set_number(struct sip_draft *draft, enum sip_header_id id, uint64_t number);
void sip_draft_set_uri(struct sip_draft *draft, span uri);

/* Adds every field of a kind that another message has. */
void sip_draft_copy(struct sip_draft *draft, const struct sip_msg *from, enum sip_header_id id);

/* Removes every field of a kind. */
void sip_draft_remove(struct sip_draft *draft, enum sip_header_id id);

/* Removes the first of the comma-separated values of a kind. */
void sip_draft_pop(struct sip_draft *draft, enum sip_header_id id);

/* Removes the values of a kind that `unwanted` picks, and returns how many. */
typedef bool sip_value_test(span value, const void *context);
size_t sip_draft_remove_values(struct sip_draft *draft, enum sip_header_id id,
                               sip_value_test *unwanted, const void *context);

/*
 * These only list changes in the patch, to be committed together: a new field; a new type, or none,
 * in place of all that describes the body; a new body with its Content-Length.
 */
void sip_draft_patch_field(struct sip_draft *draft, const char *at, enum sip_header_id id,
                           span value);
void sip_draft_patch_type(struct sip_draft *draft, span type);
void sip_draft_patch_body(struct sip_draft *draft, span body);

/* Replaces the body and the fields that describe it. An empty body has no type. */
void sip_draft_set_body(struct sip_draft *draft, const char *type, span body);

void sip_draft_free(struct sip_draft *draft);

#endif
