#include "service/cw/cw.h"

#include "base/escape.h"
#include "sip/body/edit.h"
#include "sip/fields.h"
#include "sip/history.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"
#include "xml/read.h"

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n"

/* No message needs more, and each costs a pass over the body. */
enum { MAX_INDICATIONS = 16 };

static const struct {
    const char *type, *disposition, *content;
} indications[] = {
    [CW_BODY] = {CW_MEDIA_TYPE, "render;handling=optional",
                 XML_DECLARATION "<ims-cw xmlns=\"" CW_NAMESPACE "\">\r\n"
                                 "  <communication-waiting-indication/>\r\n"
                                 "</ims-cw>\r\n"},
    [CW_BODY_RELEASE8] = {CW_RELEASE8_MEDIA_TYPE ";sv=1", CW_RELEASE8_DISPOSITION,
                          XML_DECLARATION "<ims-3gpp version=\"1\">\r\n"
                                          "  <alternative-service>\r\n"
                                          "    <type/>\r\n"
                                          "    <reason/>\r\n"
                                          "    <action><call-waiting-indication/></action>\r\n"
                                          "  </alternative-service>\r\n"
                                          "</ims-3gpp>\r\n"},
};

static bool indicates_waiting(const xmlNode *root, enum cw_form form)
{
    if (form == CW_BODY)
        return xml_is(root, CW_NAMESPACE, "ims-cw") &&
               xml_child(root, CW_NAMESPACE, "communication-waiting-indication");
    const xmlNode *action = xml_child(xml_child(root, NULL, "alternative-service"), NULL, "action");
    return xml_is(root, NULL, "ims-3gpp") && xml_child(action, NULL, "call-waiting-indication");
}

/* The example of Release 8 names its root "3gpp-ims", which no XML parser takes. */
static bool is_printed_release8(span content)
{
    return span_find(content, SPAN("<3gpp-ims")) &&
           span_find(content, SPAN("<call-waiting-indication"));
}

static bool parse_indication(span content, span charset, enum cw_form form)
{
    struct error ignored;
    xmlDoc *document = xml_read(content, &ignored);
    /* RFC 3023 3.2: the charset parameter may be all that declares the encoding. */
    if (!document && charset.len && !utf8_is_valid(content)) {
        struct buf utf8 = {0};
        for (size_t i = 0; i < content.len; i++)
            utf8_encode(&utf8, (unsigned char)content.ptr[i]);
        document = xml_read(buf_span(&utf8), &ignored);
        buf_free(&utf8);
    }
    const bool found = document ? indicates_waiting(xml_root(document), form)
                                : form == CW_BODY_RELEASE8 && is_printed_release8(content);
    xml_free(document);
    return found;
}

enum cw_form cw_part_form(const struct sip_part *part)
{
    /* A network sends the same few bytes in every call, so the last that passed are not parsed
     * again. */
    static _Thread_local struct {
        char bytes[1024];
        size_t length;
        enum cw_form form;
    } last;
    const enum cw_form form = sip_type_is(part->type, CW_MEDIA_TYPE)            ? CW_BODY
                              : sip_type_is(part->type, CW_RELEASE8_MEDIA_TYPE) ? CW_BODY_RELEASE8
                                                                                : CW_UNMARKED;
    const span content = span_starts(span_trim_start(part->content), "<")
                             ? span_trim_start(part->content)
                             : part->content;
    if (form == CW_UNMARKED ||
        (form == last.form && span_equal(content, (span){last.bytes, last.length})))
        return form;
    if (!parse_indication(content, sip_param(sip_params_of(part->type), "charset"), form))
        return CW_UNMARKED;
    if (content.len <= sizeof last.bytes && utf8_is_valid(content)) {
        memcpy(last.bytes, content.ptr, content.len);
        last.length = content.len;
        last.form = form;
    }
    return form;
}

enum cw_form cw_find_indication(const struct sip_msg *msg, struct sip_part *part)
{
    struct sip_parts parts;
    enum cw_form form = CW_UNMARKED;
    if (span_is(sip_value(msg, SIP_H_CONTENT_TYPE), SDP_MEDIA_TYPE))
        return form;
    for (sip_parts_start(&parts, msg); !form && sip_parts_next(&parts, part);)
        form = cw_part_form(part);
    return form;
}

bool cw_is_short_of_bandwidth(const struct sip_msg *response)
{
    return sip_is_response(response, SIP_INVITE, 486) &&
           sip_has_warning(response, WARNING_INSUFFICIENT_BANDWIDTH);
}

enum edit_result cw_mark(struct sip_draft *draft, const struct cw_marking *marking,
                         struct error *error)
{
    const struct sip_msg *msg = &draft->msg;
    struct sip_part part;
    uint32_t expires = 0;
    sip_number(msg, SIP_H_EXPIRES, &expires);
    /* URIs compare equal when only one of them has the gr parameter. */
    const bool retarget =
        marking->gruu.ptr && !(sip_uri_is_gruu(msg->uri) && sip_uri_equal(msg->uri, marking->gruu));
    const bool set_expires = marking->expires && marking->expires != expires;
    const bool add_body = marking->form && !cw_find_indication(msg, &part);
    if (retarget)
        sip_retarget(draft, &(struct retarget){.uri = marking->gruu, .same_user = true});
    if (set_expires)
        sip_draft_set_number(draft, SIP_H_EXPIRES, marking->expires);
    if (add_body)
        sip_add_part(draft, indications[marking->form].type, indications[marking->form].disposition,
                     span_of(indications[marking->form].content));
    return retarget || set_expires || add_body ? sip_draft_result(draft, error) : EDIT_NOT_DUE;
}

enum edit_result cw_unmark(struct sip_draft *draft, struct error *error)
{
    struct sip_part part;
    size_t removed = 0;
    while (cw_find_indication(&draft->msg, &part)) {
        if (removed++ == MAX_INDICATIONS)
            draft->fault = "it has too many CW indications";
        if (draft->fault)
            break;
        sip_remove_part(draft, &part);
    }
    return removed ? sip_draft_result(draft, error) : EDIT_NOT_DUE;
}
