/* One of the rules of service/hold/hold.h, applied to every description in a run of input. */
#ifndef MMTEL_SERVICE_HOLD_EDIT_H
#define MMTEL_SERVICE_HOLD_EDIT_H

#include "base/table/map.h"
#include "service/hold/hold.h"
#include "sip/draft.h"

enum hold_task { TASK_HOLD, TASK_RESUME, TASK_ANSWER, TASK_LOWER_BANDWIDTH };

/* The user fills in the first group, whose views must last; the rest starts as zeros. */
struct hold_editor {
    enum hold_task task;
    const char *const *stream_names; /* NULL-ended; NULL for all streams */
    bool session_level;
    const struct sdp *offer; /* of TASK_ANSWER */
    bool holding;            /* the party that answers holds the named streams too */
    uint32_t rs, rr;

    struct error why_not; /* why the last description was left alone, or empty */
    struct map emergency_callers;
    struct buf text, key;
};

/* If it answers EDIT_DONE, the new description is `editor->text`. */
enum edit_result hold_edit_sdp(struct hold_editor *editor, span text, struct error *error);

/* Must see every message, to learn of emergency calls. True if the task concerns this one. */
bool hold_concerns(struct hold_editor *editor, const struct sip_msg *msg);

enum edit_result hold_edit_message(struct hold_editor *editor, struct sip_draft *draft,
                                   struct error *error);

void hold_editor_free(struct hold_editor *editor);

#endif
