#include "sip/history.h"

#include <stdlib.h>

#include "sip/fields.h"
#include "sip/scan.h"
#include "sip/uri/uri.h"

/* An entry of an earlier branch. */
struct history_entry {
    span value, index;
    unsigned reason; /* to be added to it, or 0 */
    size_t arrival;  /* of two with one index, the earlier counts */
};

/* The entries below one parent that the earlier branches show. */
struct history_subtree {
    span parent;
    uint64_t last_child;
    struct history_entry *entries; /* of the branches that have ended */
    size_t count, capacity;
};

/* An entry's index; absent unless it is numbers with dots between them. */
static span index_of(span entry)
{
    const span index = sip_param(sip_address_parse(entry).params, "index");
    span rest = index;
    while (span_chr(rest, '.'))
        if (!span_is_digits(span_cut(&rest, '.')))
            return NO_SPAN;
    return span_is_digits(rest) ? index : NO_SPAN;
}

static bool is_below(span index, span parent)
{
    return index.len > parent.len && span_equal(span_head(index, parent.len), parent) &&
           index.ptr[parent.len] == '.';
}

/* 9.3 step 1: 1.2 comes before 1.2.1, and that before 1.10. */
static int compare_entries(const void *one, const void *other)
{
    const struct history_entry *a = one, *b = other;
    for (span left = a->index, right = b->index; left.len || right.len;) {
        const span x = span_cut(&left, '.'), y = span_cut(&right, '.');
        if (x.len != y.len)
            return x.len < y.len ? -1 : 1;
        if (!span_equal(x, y))
            return memcmp(x.ptr, y.ptr, x.len);
    }
    return a->arrival < b->arrival ? -1 : 1;
}

/* 9.3 and 10.2. The last entry of a message is the target that the branch failed at. */
static void collect(struct history_subtree *tree, const struct sip_msg *msg, unsigned status)
{
    struct sip_values values = sip_values(msg, SIP_H_HISTORY_INFO);
    const span last = sip_last_value(msg, SIP_H_HISTORY_INFO);
    for (span value; sip_next_value(&values, &value);) {
        const span index = index_of(value);
        span below = span_skip(index, tree->parent.len + 1);
        uint64_t child = 0;
        if (!is_below(index, tree->parent) || !span_cut_number(&below, UINT32_MAX, &child))
            continue;
        if (child > tree->last_child)
            tree->last_child = child;
        if (!status)
            continue;
        tree->entries =
            mem_grow(tree->entries, &tree->capacity, tree->count + 1, sizeof *tree->entries);
        tree->entries[tree->count] =
            (struct history_entry){value, index, value.ptr == last.ptr ? status : 0, tree->count};
        tree->count++;
    }
}

/* 10.2, 10.1.1: why a target was left, and its privacy, are headers of its URI. tel has none. */
static void add_uri_headers(struct buf *out, span text, unsigned reason, bool hide)
{
    struct sip_uri uri;
    if (!sip_uri_parse(text, &uri) || uri.host.len == 0)
        return;
    char separator = uri.headers.ptr ? '&' : '?';
    if (reason && !span_find_nocase(uri.headers, SPAN("Reason=SIP"))) {
        buf_printf(out, "%cReason=SIP%%3Bcause%%3D%u", separator, reason);
        separator = '&';
    }
    if (hide && !span_find_nocase(uri.headers, SPAN("Privacy=history")))
        buf_printf(out, "%cPrivacy=history", separator);
}

/* Writes the entries of the earlier branches, and returns the number of the next (10.3 rule 3). */
static uint64_t add_branches(struct buf *out, span parent, const struct retarget *target)
{
    struct history_subtree tree = {.parent = parent};
    for (size_t i = 0; i < target->branch_count; i++) {
        const struct history_branch *branch = &target->branches[i];
        collect(&tree, branch->request, branch->status);
        if (branch->response)
            collect(&tree, branch->response, branch->status);
    }
    if (tree.count)
        qsort(tree.entries, tree.count, sizeof *tree.entries, compare_entries);
    for (size_t i = 0; i < tree.count; i++) {
        const struct history_entry *entry = &tree.entries[i];
        const struct sip_address address = sip_address_parse(entry->value);
        if (!address.bracketed || !address.uri.len ||
            (i > 0 && span_equal(entry->index, entry[-1].index)))
            continue;
        buf_add(out, span_between(entry->value.ptr, span_end(address.uri)));
        add_uri_headers(out, address.uri, entry->reason, target->hide_old_target);
        buf_add(out, span_between(span_end(address.uri), span_end(entry->value)));
        buf_add_string(out, ", ");
    }
    free(tree.entries);
    return tree.last_child + 1;
}

/* The home domain, as far as the request shows it; absent if it has no SIP URI to go by. */
static span domain_of(const struct sip_msg *request)
{
    const span uris[] = {
        request->uri, sip_uri_of(request, SIP_H_P_SERVED_USER), sip_uri_of(request, SIP_H_TO),
        sip_uri_of(request, SIP_H_P_ASSERTED_IDENTITY), sip_uri_of(request, SIP_H_FROM)};
    struct sip_uri uri;
    for (size_t i = 0; i < COUNT_OF(uris); i++)
        if (sip_uri_parse(uris[i], &uri) && sip_host_is_valid(uri.host) &&
            !span_ends(uri.host, ".invalid"))
            return uri.host;
    return NO_SPAN;
}

/* 9.1, 9.2: a tel URI goes into an entry as a SIP URI (RFC 3261 19.1.6). Its parameters go into the
 * user part, but for the cause of a diversion (RFC 4458 2). */
static void add_target_uri(struct buf *out, span text, span domain)
{
    struct sip_uri uri;
    if (!domain.len || !sip_uri_parse(text, &uri) || uri.scheme != SIP_SCHEME_TEL) {
        buf_add(out, text);
        return;
    }
    const span number = span_between(uri.user.ptr, span_end(text));
    const char *found = span_find(number, SPAN(";cause="));
    const char *cause = found ? found : span_end(number);
    buf_add_string(out, "sip:");
    for (const char *at = number.ptr; at < cause; at++) {
        if (*at == '#')
            buf_add_string(out, "%23");
        else
            buf_add_char(out, *at);
    }
    buf_printf(out, "@%.*s;user=phone", SPAN_ARG(domain));
    buf_add(out, span_between(cause, span_end(number)));
}

/* 9.1: whether an entry stands for the Request-URI. A GRUU compares equal to its user's address. */
static bool is_entry_for(span entry_uri, span request_uri)
{
    const span uri = span_cut(&entry_uri, '?');
    if (span_starts_nocase(uri, "tel:") || span_starts_nocase(request_uri, "tel:"))
        return sip_same_user(uri, request_uri);
    return sip_uri_equal(uri, request_uri) && sip_uri_is_gruu(uri) == sip_uri_is_gruu(request_uri);
}

void sip_retarget(struct sip_draft *draft, const struct retarget *target)
{
    const struct sip_msg *msg = &draft->msg;
    const span last = sip_last_value(msg, SIP_H_HISTORY_INFO), domain = domain_of(msg);
    const span last_uri = last.len ? sip_address_parse(last).uri : NO_SPAN;
    struct buf index = {0}, entries = {0}, old = {0};
    buf_add(&index, last.len ? index_of(last) : NO_SPAN);

    if (index.len && is_entry_for(last_uri, msg->uri)) {
        add_uri_headers(patch_at(&draft->patch, (span){span_end(last_uri), 0}), last_uri,
                        target->reason, target->hide_old_target);
    } else {
        /* 9.1, and 10.3 rule 6: a hop that left no entry is a level numbered 0. */
        buf_add_string(&index, index.len ? ".0.1" : "1");
        add_target_uri(&old, msg->uri, domain);
        buf_add_char(&entries, '<');
        buf_add(&entries, buf_span(&old));
        add_uri_headers(&entries, buf_span(&old), target->reason, target->hide_old_target);
        buf_printf(&entries, ">;index=%s, ", buf_string(&index));
    }
    const char *parent = buf_string(&index);
    const uint64_t child = add_branches(&entries, buf_span(&index), target);
    buf_add_char(&entries, '<');
    add_target_uri(&entries, target->uri, domain);
    buf_printf(&entries, ">;index=%s.", parent);
    buf_add_number(&entries, child);
    buf_printf(&entries, ";%s=%s", target->same_user ? "rc" : "mp", parent);
    sip_draft_set_uri(draft, target->uri);
    sip_draft_add(draft, SIP_H_HISTORY_INFO, buf_span(&entries));
    buf_free(&index);
    buf_free(&entries);
    buf_free(&old);
}

/* 10.1.2. The cause stays, since it says why the call was diverted and not where to. */
static void add_anonymous(struct buf *out, span entry)
{
    const struct sip_address address = sip_address_parse(entry);
    struct sip_uri uri;
    const span cause = sip_uri_parse(address.uri, &uri) ? sip_uri_param(&uri, "cause") : NO_SPAN;
    buf_printf(out, "<sip:anonymous@anonymous.invalid%s%.*s>", cause.len ? ";cause=" : "",
               SPAN_ARG(cause));
    buf_add(out, address.params);
}

void sip_report_retarget(struct sip_draft *response, const struct sip_msg *request,
                         bool hide_old_target, bool hide_new_target)
{
    const span last = sip_last_value(request, SIP_H_HISTORY_INFO);
    span parent = last.len ? index_of(last) : NO_SPAN;
    while (parent.len && parent.ptr[--parent.len] != '.')
        continue;
    struct sip_values values = sip_values(request, SIP_H_HISTORY_INFO);
    struct buf entries = {0};
    for (span value; sip_next_value(&values, &value);) {
        const span index = index_of(value);
        const bool is_hidden = value.ptr == last.ptr       ? hide_new_target
                               : span_equal(index, parent) ? hide_old_target
                                                           : is_below(index, parent);
        buf_add_string(&entries, entries.len ? ", " : "");
        if (is_hidden)
            add_anonymous(&entries, value);
        else
            buf_add(&entries, value);
    }
    if (entries.len)
        sip_draft_add(response, SIP_H_HISTORY_INFO, buf_span(&entries));
    buf_free(&entries);
}
