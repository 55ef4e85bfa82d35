/* Header fields, by a table. One that is not in it keeps its name and loses its value. */
#include "scrub/rules.h"
#include "sip/scan.h"

/* sent-protocol LWS sent-by */
static void scrub_sent_by(struct scrubber *scrubber, struct buf *out, span value)
{
    span rest = value;
    if (span_starts(value, "SIP/2.0/UDP ") || span_starts(value, "SIP/2.0/TCP ")) {
        buf_add(out, span_cut_word(&rest));
    } else {
        do
            sip_cut_token(&rest);
        while (sip_cut_mark(&rest, '/'));
        scrub_keywords(scrubber, out, span_between(value.ptr, rest.ptr));
    }
    scrub_trimmed(scrubber, out, rest, scrub_host_port);
}

/* warn-code SP warn-agent SP warn-text */
static void scrub_warning(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_next_word(scrubber, out, &value, scrub_keywords);
    if (!span_starts(span_trim_start(value), "\""))
        scrub_next_word(scrubber, out, &value, scrub_host_port);
    scrub_prose(scrubber, out, value);
}

static void scrub_digest_param(struct scrubber *scrubber, struct buf *out, span value)
{
    (span_chr(value, '=') ? scrub_param : scrub_remove)(scrubber, out, value);
}

/* Only Digest has parameters that we know. The credentials of any other scheme go as a whole. */
static void scrub_credentials(struct scrubber *scrubber, struct buf *out, span value)
{
    span rest = value;
    const span scheme = sip_cut_token(&rest);
    if (rest.len == 0 || !is_space(rest.ptr[0])) {
        scrub_remove(scrubber, out, value);
        return;
    }
    scrub_tokens(scrubber, out, span_between(value.ptr, rest.ptr));
    if (span_is_nocase(scheme, "Digest"))
        scrub_list(scrubber, out, rest, ',', scrub_digest_param);
    else
        scrub_trimmed(scrubber, out, rest, scrub_remove);
}

static void scrub_network_name(struct scrubber *scrubber, struct buf *out, span value)
{
    scrub_quoted(scrubber, out, value, span_chr(value, ' ') ? scrub_word : scrub_host);
}

/* A product's name stays if it is a known one, and so does a version such as 5.6.3. */
static void scrub_product(struct scrubber *scrubber, struct buf *out, span value)
{
    while (value.len) {
        span rest = value;
        const span word = span_cut_word(&rest);
        scrub_next_word(scrubber, out, &value, span_chr(word, '.') ? scrub_keywords : scrub_tokens);
    }
}

static const struct scrub_row known_fields[] = {
    {"Via", scrub_sent_by, SCRUB_ITEMS},
    {"From To Refer-To Referred-By Reply-To P-Called-Party-ID P-Served-User", scrub_address,
     SCRUB_ITEM},
    {"Contact Route Record-Route Path Service-Route P-Asserted-Identity P-Preferred-Identity "
     "P-Associated-URI Remote-Party-ID History-Info Diversion Alert-Info Call-Info Error-Info "
     "Geolocation P-Profile-Key P-Charge-Info P-Asserted-Service P-Preferred-Service",
     scrub_address, SCRUB_ITEMS},
    {"Call-ID X-CID X-Call-ID", scrub_call_id, SCRUB_WHOLE},
    {"Replaces Join Target-Dialog In-Reply-To", scrub_call_id, SCRUB_ITEMS},
    {"Session-ID", scrub_uuid, SCRUB_ITEM},
    {"SIP-ETag SIP-If-Match", scrub_id, SCRUB_WHOLE},
    {"CSeq Content-Length Max-Forwards Max-Breadth Expires Min-Expires RSeq Flow-Timer",
     scrub_count, SCRUB_WHOLE},
    {"Session-Expires Min-SE Retry-After", scrub_count, SCRUB_ITEM},
    {"RAck", scrub_quantities, SCRUB_WHOLE},
    {"Date MIME-Version", scrub_keywords, SCRUB_WHOLE},
    {"Content-Type Content-Disposition Event Subscription-State Info-Package Refer-Sub Answer-Mode "
     "Priv-Answer-Mode Resource-Share",
     scrub_keywords, SCRUB_ITEM},
    {"Accept Accept-Contact Accept-Encoding Accept-Language Allow Allow-Events Content-Encoding "
     "Content-Language Content-Transfer-Encoding Feature-Caps Geolocation-Routing P-Early-Media "
     "Priority Privacy Proxy-Require Reason Recv-Info Reject-Contact Request-Disposition Require "
     "Security-Client Security-Server Security-Verify Supported Unsupported",
     scrub_keywords, SCRUB_ITEMS},
    {"P-Access-Network-Info Cellular-Network-Info", scrub_tokens, SCRUB_ITEMS},
    {"P-Charging-Vector P-Charging-Function-Addresses", scrub_params, SCRUB_WHOLE},
    {"Authentication-Info", scrub_digest_param, SCRUB_ITEMS},
    {"Authorization Proxy-Authorization WWW-Authenticate Proxy-Authenticate", scrub_credentials,
     SCRUB_WHOLE},
    {"P-Visited-Network-ID", scrub_network_name, SCRUB_ITEMS},
    {"Warning", scrub_warning, SCRUB_ITEMS},
    {"User-Agent Server", scrub_product, SCRUB_WHOLE},
    {"Content-ID", scrub_tokens, SCRUB_WHOLE},
    {0},
};

static const struct scrub_row *row_for_name(struct scrubber *scrubber, span name)
{
    static const struct scrub_row unknown = {"", scrub_remove, SCRUB_WHOLE};
    const struct scrub_row *row =
        scrub_find_row(&scrubber->indexes[SCRUB_FIELDS], known_fields, name);
    return row ? row : &unknown;
}

static const struct scrub_row *row_for_field(struct scrubber *scrubber,
                                             const struct sip_header *header)
{
    if (header->id == SIP_H_OTHER)
        return row_for_name(scrubber, header->name);
    const struct scrub_row **row = &scrubber->field_rows[header->id];
    if (!*row)
        *row = row_for_name(scrubber, span_of(sip_header_name(header->id)));
    return *row;
}

bool scrub_field_is_named(const struct sip_header *header, span name)
{
    return header->id == SIP_H_OTHER ? span_equal_nocase(header->name, name)
                                     : header->id == sip_header_id(name);
}

bool scrub_keeps_field(const struct scrubber *scrubber, const struct sip_header *header)
{
    for (size_t i = 0; i < scrubber->kept_field_count; i++)
        if (scrub_field_is_named(header, scrubber->kept_fields[i]))
            return true;
    return false;
}

/* `item` is trimmed. */
static void scrub_item(struct scrubber *scrubber, struct buf *out, span item, scrub_rule *rule)
{
    const span head = sip_before_params(item);
    if (head.len)
        rule(scrubber, out, head);
    scrub_params(scrubber, out, span_skip(item, head.len));
}

void scrub_field_value(struct scrubber *scrubber, struct buf *out, const struct sip_header *header)
{
    const struct scrub_row *field = row_for_field(scrubber, header);
    if (scrub_keeps_field(scrubber, header)) {
        buf_add(out, header->value);
        return;
    }
    if (field->form == SCRUB_WHOLE) {
        scrub_trimmed(scrubber, out, header->value, field->rule);
        return;
    }
    const char *done = header->value.ptr;
    for (span rest = header->value; rest.len;) {
        const span item =
            field->form == SCRUB_ITEMS ? sip_cut_item(&rest, ',') : span_trim(header->value);
        buf_add(out, span_between(done, item.ptr));
        scrub_item(scrubber, out, item, field->rule);
        done = span_end(item);
        if (field->form == SCRUB_ITEM)
            break;
    }
    buf_add(out, span_between(done, span_end(header->value)));
}

static NEVER_INLINE void write_field_line(struct scrubber *scrubber, struct buf *out,
                                          const struct sip_header *header)
{
    if (header->id == SIP_H_STRAY) {
        scrub_trimmed(scrubber, out, header->line, scrub_remove);
        return;
    }
    if (header->id == SIP_H_OTHER)
        scrub_label(scrubber, out, header->name);
    else
        buf_add(out, header->name);
    buf_add(out, span_between(span_end(header->name), header->value.ptr));
    scrub_field_value(scrubber, out, header);
    buf_add(out, span_between(span_end(header->value), span_end(header->line)));
}

/* Adds a field's line from the cache. Otherwise `write` adds it, and the cache stores it. */
static ALWAYS_INLINE void
write_cached(struct scrubber *scrubber, struct buf *out, const struct sip_header *header,
             void (*write)(struct scrubber *, struct buf *, const struct sip_header *))
{
    struct scrub_cache_slot *slot = scrub_cache_slot(&scrubber->cache, SCRUB_FIELD, header->line);
    const span result = scrub_cache_result(&scrubber->cache, slot, header->line);
    const size_t start = out->len;
    if (result.ptr) {
        buf_add(out, result);
        return;
    }
    write(scrubber, out, header);
    scrub_cache_store(&scrubber->cache, slot, header->line, span_skip(buf_span(out), start));
}

/* The branch that ends a Via, or the tag that ends a From or a To. */
struct final_param {
    const char *semicolon;
    span value; /* absent if the field ends otherwise */
    span id;    /* the value without the magic cookie of a branch */
};

static ALWAYS_INLINE struct final_param find_final_param(const struct sip_header *header)
{
    const bool is_via = header->id == SIP_H_VIA;
    if (!is_via && header->id != SIP_H_FROM && header->id != SIP_H_TO)
        return (struct final_param){0};
    const char *semicolon = memrchr(header->value.ptr, ';', header->value.len);
    const span param = semicolon ? span_between(semicolon, span_end(header->value)) : NO_SPAN;
    if (is_via && span_starts(param, ";branch=")) {
        const span branch = span_skip(param, strlen(";branch="));
        return (struct final_param){semicolon, branch, scrub_skip_cookie(branch)};
    }
    const span tag =
        !is_via && span_starts(param, ";tag=") ? span_skip(param, strlen(";tag=")) : NO_SPAN;
    return (struct final_param){semicolon, tag, tag};
}

void scrub_prefetch_ids(const struct scrubber *scrubber, const struct sip_msg *msg)
{
    for (size_t i = 0; i < msg->header_count; i++) {
        const struct sip_header *header = &msg->headers[i];
        span value = header->value;
        const span id =
            header->id == SIP_H_CALL_ID ? span_cut(&value, '@') : find_final_param(header).id;
        if (id.len)
            dictionary_prefetch(&scrubber->stand_ins->values[STAND_IN_ID], id);
    }
}

/* Most new lines are a known Via, From or To with a new branch or tag at the end. */
static NEVER_INLINE void write_new_line(struct scrubber *scrubber, struct buf *out,
                                        const struct sip_header *header)
{
    const struct final_param param = find_final_param(header);
    if (!sip_is_token(param.value) || scrub_keeps_field(scrubber, header)) {
        write_field_line(scrubber, out, header);
        return;
    }
    const struct sip_header known = {.line = span_between(header->line.ptr, param.semicolon),
                                     .name = header->name,
                                     .value = span_between(header->value.ptr, param.semicolon),
                                     .id = header->id};
    write_cached(scrubber, out, &known, write_field_line);
    buf_add(out, span_between(param.semicolon, param.id.ptr));
    scrub_replace(scrubber, out, STAND_IN_ID, param.id, param.id);
    buf_add(out, span_between(span_end(header->value), span_end(header->line)));
}

void scrub_field_line(struct scrubber *scrubber, struct buf *out, const struct sip_header *header)
{
    write_cached(scrubber, out, header, write_new_line);
}
