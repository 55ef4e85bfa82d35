#include "service/hold/edit.h"

#include "service/emergency.h"
#include "sip/body/edit.h"
#include "sip/fields.h"

enum edit_result hold_edit_sdp(struct hold_editor *editor, span text, struct error *error)
{
    struct sdp sdp;
    buf_clear(&editor->text);
    if (!sdp_parse(&sdp, text, error))
        return EDIT_FAILED;
    stream_set streams;
    hold_choose_streams(&sdp, editor->stream_names, &streams, &editor->why_not);
    if (editor->task == TASK_LOWER_BANDWIDTH)
        return hold_lower_bandwidth(&editor->text, &sdp, editor->rs, editor->rr);
    if (editor->task == TASK_ANSWER)
        return hold_answer(&editor->text, &sdp, editor->offer, editor->holding ? streams : 0,
                           error);
    return hold_offer(&editor->text, &sdp, editor->task == TASK_HOLD ? ACTION_HOLD : ACTION_RESUME,
                      streams, editor->session_level, error);
}

/* One party of one call. */
static span party_key(struct hold_editor *editor, const struct sip_msg *msg,
                      enum sip_header_id party)
{
    buf_clear(&editor->key);
    buf_add(&editor->key, sip_value(msg, SIP_H_CALL_ID));
    buf_add_char(&editor->key, ' ');
    buf_add(&editor->key, sip_tag(msg, party));
    return buf_span(&editor->key);
}

bool hold_concerns(struct hold_editor *editor, const struct sip_msg *msg)
{
    if (editor->task == TASK_HOLD && emergency_shown_by(msg))
        map_obtain(&editor->emergency_callers, party_key(editor, msg, SIP_H_FROM), 0);
    const bool is_offer = sip_is_request(msg, SIP_INVITE) || sip_is_request(msg, SIP_UPDATE);
    return sip_sdp_text(msg).ptr && !(editor->task == TASK_LOWER_BANDWIDTH && is_offer);
}

static bool is_from_emergency_caller(struct hold_editor *editor, const struct sip_msg *msg)
{
    if (!msg->is_request && emergency_is_uri(sip_uri_of(msg, SIP_H_FROM)))
        return true;
    return map_find(&editor->emergency_callers,
                    party_key(editor, msg, msg->is_request ? SIP_H_FROM : SIP_H_TO));
}

enum edit_result hold_edit_message(struct hold_editor *editor, struct sip_draft *draft,
                                   struct error *error)
{
    struct sip_part part;
    if (!sip_find_sdp(&draft->msg, &part))
        return EDIT_NOT_DUE;
    if (editor->task == TASK_HOLD && is_from_emergency_caller(editor, &draft->msg)) {
        fail(&editor->why_not, EMERGENCY_HOLD_REFUSAL);
        return EDIT_NOT_DUE;
    }
    const enum edit_result result = hold_edit_sdp(editor, part.content, error);
    if (result != EDIT_DONE)
        return result;
    sip_replace_content(draft, &part, buf_span(&editor->text));
    return sip_draft_result(draft, error);
}

void hold_editor_free(struct hold_editor *editor)
{
    map_free(&editor->emergency_callers);
    buf_free(&editor->text);
    buf_free(&editor->key);
}
