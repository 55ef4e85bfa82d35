#include "check/keys.h"

#include "sip/uri.h"

enum { CROWD = 16 };

static uint64_t key_node(struct endpoint end, bool with_port)
{
    if (!with_port)
        end.port = 0;
    return end.kind == ENDPOINT_UNKNOWN ? 0 : endpoint_hash(0, &end);
}

struct nodes key_nodes(const struct envelope *envelope)
{
    const bool one_host = endpoint_same_host(&envelope->from, &envelope->to);
    return (struct nodes){key_node(envelope->from, one_host), key_node(envelope->to, one_host)};
}

bool key_is_crowded(const struct table *table, uint64_t key)
{
    size_t count = 0;
    for (const struct table_node *node = table_first(table, key); node; node = table_next(node))
        count++;
    return count >= CROWD;
}

uint64_t key_user(struct buf *scratch, span uri)
{
    if (uri.len == 0)
        return 0;
    buf_clear(scratch);
    sip_user_key(scratch, uri);
    return hash_keyed(0, buf_span(scratch));
}
