/*
 * What the files of this folder share. A rule adds the scrubbed form of one value to `out`. It
 * copies only delimiters and what it knows to be safe, and those exactly, so a value that no rule
 * understands is replaced, and one that is malformed mostly stays so.
 */
#ifndef MMTEL_SCRUB_RULES_H
#define MMTEL_SCRUB_RULES_H

#include "base/table/map.h"
#include "scrub/cache.h"
#include "scrub/scrub.h"

#define SCRUB_REMOVED "removed"

/* How deep a URI may be in others, and a message in the bodies of others. */
enum { MAX_SCRUB_DEPTH = 6 };

enum { PORT_DIGITS = 5 };

enum scrub_table {
    SCRUB_FIELDS,
    SCRUB_PARAMS,
    SCRUB_ATTRIBUTES,
    SCRUB_PROTOCOL_WORDS, /* methods, option tags, media types, codecs, products and the like */
    SCRUB_PROSE_WORDS,    /* of reason phrases, warnings and notes */
    SCRUB_TABLES
};

struct scrubber {
    struct stand_ins *stand_ins;
    struct map indexes[SCRUB_TABLES]; /* from a name to its row; each is made at its first use */
    const struct scrub_row *field_rows[SIP_H_COUNT]; /* each is found at its first use */
    bool keeps[STAND_IN_KINDS];
    span *kept_fields;
    size_t kept_field_count, kept_field_capacity;

    size_t uri_depth, message_depth;
    struct buf
        key; /* an original in the spelling of its kind; no rule is called while it is used */
    struct buf bodies[MAX_SCRUB_DEPTH];
    struct buf text, envelope_keys, address;
    struct sip_msg msg;
    struct record record;
    struct scrub_cache cache;
};

typedef void scrub_rule(struct scrubber *scrubber, struct buf *out, span value);

enum scrub_form {
    SCRUB_WHOLE, /* the rule is for all of the value */
    SCRUB_ITEM,  /* it is for what precedes the parameters */
    SCRUB_ITEMS, /* the same in each item between commas */
};

/* A row of an allow-list. A table of them ends with a row that has no names. */
struct scrub_row {
    const char *names; /* with a space between each two */
    scrub_rule *rule;
    enum scrub_form form;
};

/* vocabulary.c: the row that has a name, in any case; NULL if none has. */
const struct scrub_row *scrub_find_row(struct map *index, const struct scrub_row *rows, span name);

/* Whether one of the two tables of words has this one. */
bool scrub_knows_word(struct scrubber *scrubber, enum scrub_table table, span word);

/* Whether a name has only letters, `marks`, and too few digits to be a number or an address. */
bool scrub_is_label(span name, const char *marks);

/* values.c: one value, replaced as a whole. An empty one stays empty. */
scrub_rule scrub_id, scrub_call_id, scrub_branch, scrub_boundary, scrub_uuid, scrub_imei,
    scrub_cell, scrub_word, scrub_secret, scrub_remove;

/* What follows the magic cookie of a branch, or all of a branch that has none. */
span scrub_skip_cookie(span branch);

/* identity.c and host.c: the same for what names a user or a host. */
scrub_rule scrub_user, scrub_name, scrub_bare_name, scrub_host, scrub_host_port;

/* Digits with separators, or a dial code. False, with nothing added, if `value` is neither. */
bool scrub_number(struct scrubber *scrubber, struct buf *out, span value);

/* Adds the stand-in for `key`, or `value` if its kind is kept. True in the first case. */
bool scrub_replace(struct scrubber *scrubber, struct buf *out, enum stand_in_kind kind, span value,
                   span key);

/*
 * Keeps a value malformed: adds those of `marks` that it has, and a byte that is not UTF-8 if it
 * has one. Unless `marks` is empty, a letter outside ASCII counts as one of them.
 */
void scrub_add_marks(struct buf *out, span value, const char *marks);

/* Whether a NULL-ended list has a value, in any case. */
bool scrub_is_listed(span value, const char *const *list);

/* Whether a host name is only a role, such as UE-B or S-CSCF. */
bool scrub_is_role_name(span host);

/* text.c: word by word. The punctuation stays, and so do the words and numbers named here. */
scrub_rule scrub_tokens;     /* protocol words */
scrub_rule scrub_keywords;   /* protocol words, and numbers of up to 5 digits */
scrub_rule scrub_quantities; /* protocol words, and all whole numbers */
scrub_rule scrub_count;      /* a whole number first, and protocol words */
scrub_rule scrub_prose;      /* common words of reason phrases and notes */
scrub_rule scrub_note_text;  /* as prose, and it knows the Call-IDs that have been seen */
scrub_rule scrub_label;      /* the name of a field, attribute or element, if it looks like one */

/* uri.c. An address is a URI that may have a display name and angle brackets. */
scrub_rule scrub_uri, scrub_address, scrub_escaped_uri;
bool scrub_starts_uri(span text);

/* params.c: NAME[=VALUE], and a list of them with semicolons. */
scrub_rule scrub_param, scrub_params;

/* The rule for the value of a parameter, or of an XML attribute or element; NULL if unknown. */
scrub_rule *scrub_rule_for_param(struct scrubber *scrubber, span name);

/* Applies a rule to what is inside the white space, inside the quotes, or in each item of a list.
 */
void scrub_trimmed(struct scrubber *scrubber, struct buf *out, span text, scrub_rule *rule);
void scrub_quoted(struct scrubber *scrubber, struct buf *out, span text, scrub_rule *rule);
void scrub_list(struct scrubber *scrubber, struct buf *out, span text, char separator,
                scrub_rule *rule);

/* Takes the next word of `rest` and applies a rule to it. The white space before it stays. */
void scrub_next_word(struct scrubber *scrubber, struct buf *out, span *rest, scrub_rule *rule);

/* fields.c: a field's value, and its whole line. */
void scrub_field_value(struct scrubber *scrubber, struct buf *out, const struct sip_header *header);
void scrub_field_line(struct scrubber *scrubber, struct buf *out, const struct sip_header *header);
bool scrub_keeps_field(const struct scrubber *scrubber, const struct sip_header *header);

/* Starts to fetch the stand-ins of a message's branches, tags and Call-ID. It changes nothing. */
void scrub_prefetch_ids(const struct scrubber *scrubber, const struct sip_msg *msg);

/* sdp.c, xml.c, body.c and message.c. */
scrub_rule scrub_sdp, scrub_xml;
void scrub_body(struct scrubber *scrubber, struct buf *out, const struct sip_msg *msg);
void scrub_message(struct scrubber *scrubber, struct buf *out, const struct sip_msg *msg);

/* Applies a rule to text, unless the cache has the result. */
static ALWAYS_INLINE void scrub_cached(struct scrubber *scrubber, struct buf *out,
                                       enum scrub_context context, span text, scrub_rule *rule)
{
    if (text.len == 0)
        return;
    struct scrub_cache_slot *slot = scrub_cache_slot(&scrubber->cache, context, text);
    const span result = scrub_cache_result(&scrubber->cache, slot, text);
    const size_t start = out->len;
    if (result.ptr) {
        buf_add(out, result);
        return;
    }
    rule(scrubber, out, text);
    scrub_cache_store(&scrubber->cache, slot, text, span_skip(buf_span(out), start));
}

#endif
