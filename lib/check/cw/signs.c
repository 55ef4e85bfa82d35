/* The form and place of the two signs of a waiting call: the body and the alert URN. */
#include "base/table/hash.h"
#include "check/syntax/syntax.h"
#include "service/alert/alert.h"
#include "service/cw/cw.h"
#include "sip/fields.h"
#include "sip/scan.h"
#include "xml/read.h"

#define INDICATION "communication-waiting-indication"

static bool is_text(const xmlNode *node)
{
    return node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE;
}

/* The schema's ##other: a namespace, and not its own. */
static bool is_foreign(const xmlNs *namespace)
{
    return namespace && !span_is(xml_span(namespace->href), CW_NAMESPACE);
}

static bool is_empty(const xmlNode *element)
{
    for (const xmlNode *child = element->children; child; child = child->next)
        if (child->type == XML_ELEMENT_NODE || is_text(child))
            return false;
    return !element->properties;
}

/* Table 4.4.1.1. */
static bool fits_schema(const xmlNode *root, struct error *error)
{
    if (!xml_is(root, CW_NAMESPACE, "ims-cw"))
        return fail(error, "the root is <%s> in the namespace '%.*s'", xml_name(root),
                    EXCERPT(xml_namespace(root)));
    for (const xmlAttr *attribute = root->properties; attribute; attribute = attribute->next)
        if (!is_foreign(attribute->ns))
            return fail(error, "<ims-cw> has the attribute %s", (const char *)attribute->name);
    for (const xmlNode *child = root->children; child; child = child->next)
        if (is_text(child) && span_trim(xml_span(child->content)).len)
            return fail(error, "<ims-cw> holds text");
    const xmlNode *element = xml_first_element(root);
    if (element && xml_is(element, CW_NAMESPACE, INDICATION)) {
        if (!is_empty(element))
            return fail(error, "<" INDICATION "> is not empty");
        element = xml_next_element(element);
    }
    for (; element; element = xml_next_element(element))
        if (!is_foreign(element->ns))
            return fail(error, "<%s> is out of place", xml_name(element));
    return true;
}

static bool is_valid_body(struct checker *checker, const struct sip_part *part)
{
    const uint64_t key = hash_keyed(VALID_CW_BODY, part->content);
    if (*valid_slot(checker, key) == key)
        return true;
    struct error error;
    xmlDoc *document = xml_read(part->content, &error);
    /* What we cannot parse here may yet be valid in the charset that its type names. */
    const bool valid =
        document ? fits_schema(xml_root(document), &error) : cw_part_form(part) == CW_BODY;
    if (document && valid)
        *valid_slot(checker, key) = key;
    xml_free(document);
    if (!valid)
        fault_in_message(checker, RULE_CW_BODY_SCHEMA, part->content,
                         "in the CW body, %s; expected <ims-cw> of " CW_NAMESPACE
                         ", valid against its schema",
                         error.text);
    return valid;
}

static void check_disposition(struct checker *checker, const struct sip_part *part)
{
    if (!part->disposition.ptr)
        fault_in_message(
            checker, RULE_CW_BODY_DISPOSITION, NO_SPAN,
            "the CW body has no Content-Disposition; expected render;handling=optional");
    else if (!span_is_nocase(sip_before_params(part->disposition), "render") ||
             !sip_part_is_optional(part))
        fault_in_message(
            checker, RULE_CW_BODY_DISPOSITION, NO_SPAN,
            "the CW body has the disposition '%.*s'; expected render;handling=optional",
            EXCERPT(part->disposition));
}

static void check_release8(struct checker *checker, const struct sip_part *part)
{
    const span params = sip_params_of(part->type);
    if (!sip_param(params, "sv").len && !sip_param(params, "schemaversion").len)
        fault_in_message(checker, RULE_CW_BODY_RELEASE8, part->type,
                         "the Release 8 CW body has no schema version in its type; expected sv=1");
    if (!span_is_nocase(sip_before_params(part->disposition), CW_RELEASE8_DISPOSITION))
        fault_in_message(
            checker, RULE_CW_BODY_RELEASE8, NO_SPAN,
            "the Release 8 CW body has the disposition '%.*s'; expected " CW_RELEASE8_DISPOSITION,
            EXCERPT(part->disposition));
}

static bool is_unlabelled_cw(const struct sip_part *part)
{
    struct sip_part labelled = *part;
    labelled.type = SPAN(CW_MEDIA_TYPE);
    return span_find(part->content, SPAN(CW_NAMESPACE)) && cw_part_form(&labelled) == CW_BODY;
}

void check_cw_part(struct checker *checker, const struct sip_part *part)
{
    if (!sip_type_is(part->type, CW_MEDIA_TYPE)) {
        if (cw_part_form(part) == CW_BODY_RELEASE8)
            check_release8(checker, part);
        else if (is_unlabelled_cw(part))
            fault_in_message(checker, RULE_CW_BODY_TYPE, NO_SPAN,
                             "a CW body has the type '%.*s'; expected " CW_MEDIA_TYPE,
                             EXCERPT(part->type));
        return;
    }
    if (is_valid_body(checker, part) && cw_part_form(part) != CW_BODY)
        fault_in_message(checker, RULE_CW_BODY_IDLE, part->content,
                         "the CW body indicates nothing; expected <" INDICATION ">");
    if (sip_is_initial_invite(checker->record->msg))
        check_disposition(checker, part);
    else
        fault_in_message(checker, RULE_CW_BODY_IDLE, NO_SPAN,
                         "a CW body is in a message where it means nothing; expected it only in an "
                         "initial INVITE");
}

static void check_urn_place(struct checker *checker)
{
    const struct sip_msg *msg = checker->record->msg;
    if (alert_belongs_in(msg, SPAN(CALL_WAITING_URN)))
        return;
    const enum rule_id rule =
        alert_belongs_in(msg, SPAN(ALERT_URN_PREFIX)) ? RULE_CW_URN_NOT_180 : RULE_CW_URN_PLACE;
    if (msg->is_request)
        fault_in_message(checker, rule, NO_SPAN,
                         "%.*s has the call-waiting URN; expected it in a 180",
                         EXCERPT(msg->method_name));
    else
        fault_in_message(checker, rule, NO_SPAN,
                         "%u to %.*s has the call-waiting URN; expected it in a 180 to INVITE",
                         msg->status, EXCERPT(msg->cseq_method));
}

static void check_alert(struct checker *checker, span value)
{
    const struct alert alert = alert_parse(value);
    if (alert_is_misprint(&alert) || (alert_is_call_waiting(&alert) && !alert.valid))
        fault_in_message(checker, RULE_CW_URN_FORM, value,
                         "Alert-Info has '%.*s'; expected <" CALL_WAITING_URN ">", EXCERPT(value));
    else if (!alert.valid && span_starts_nocase(alert.uri, ALERT_URN_PREFIX))
        fault_in_message(checker, RULE_ALERT_URN, value,
                         "Alert-Info has '%.*s'; expected <" ALERT_URN_PREFIX
                         "CATEGORY:INDICATION>",
                         EXCERPT(value));
    else if (!alert.valid)
        fault_in_message(checker, RULE_ALERT_INFO, value,
                         "Alert-Info has '%.*s'; expected a URI in angle brackets", EXCERPT(value));
}

void check_alert_info(struct checker *checker)
{
    const struct sip_msg *msg = checker->record->msg;
    if (!sip_first(msg, SIP_H_ALERT_INFO))
        return;
    struct sip_values values = sip_values(msg, SIP_H_ALERT_INFO);
    for (span value; sip_next_value(&values, &value);)
        check_alert(checker, value);
    /* Without its CSeq, a response does not say what it answers. */
    if (alert_shows_waiting(msg) && (msg->is_request || msg->cseq_method.ptr))
        check_urn_place(checker);
}
