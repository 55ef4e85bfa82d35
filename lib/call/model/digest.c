#include "call/model/digest.h"

#include "call/user/users.h"

static bool may_be_of_a_call(const struct sip_msg *msg)
{
    return msg->method != SIP_REGISTER && msg->method != SIP_OPTIONS &&
           (msg->is_request || msg->cseq_method.ptr);
}

bool digest_make(struct digester *digester, const struct record *record, bool wants_record,
                 struct digest *digest)
{
    const struct sip_msg *msg = record->msg;
    const uint64_t leg = call_message_leg(msg);
    digest->record =
        wants_record || digester->keeps_records || users_may_learn_from(msg) ? record : NULL;
    digest->is_followed =
        digester->follows_all ||
        (may_be_of_a_call(msg) && !echoes_confirm(&digester->echoes, record, leg));
    if (digest->is_followed) {
        call_message_read(&digester->reader, record, leg, &digest->message);
        if (digester->read_signs && msg->method == SIP_INVITE)
            digest->message.signs = (uint8_t)digester->read_signs(msg);
    } else if (digest->record) {
        digest->message = (struct call_message){0};
    }
    return digest->is_followed || digest->record;
}

static size_t record_size(const struct digest *digest, bool with_record)
{
    return with_record && digest->record ? record_copy_size(digest->record) : 0;
}

size_t digest_copy_size(const struct digest *digest, bool with_record)
{
    return sizeof *digest + record_size(digest, with_record) +
           call_message_text_size(&digest->message);
}

void digest_copy(struct digest *copy, const struct digest *digest, bool with_record)
{
    const size_t size = record_size(digest, with_record);
    *copy = *digest;
    copy->record = size ? record_copy(copy + 1, digest->record) : NULL;
    call_message_keep(&copy->message, (char *)(copy + 1) + size);
}
