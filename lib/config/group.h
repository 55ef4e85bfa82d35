/* A Flexible Alerting group as the operator provides it (TS 24.239 4.3.1). It owns its views. */
#ifndef MMTEL_CONFIG_GROUP_H
#define MMTEL_CONFIG_GROUP_H

#include "base/arena.h"
#include "base/error.h"

enum group_type { GROUP_MULTIPLE_USERS, GROUP_SINGLE_USER };

struct group_member {
    span uri; /* passes sip_uri_is_valid(), as the pilot does */
    bool active;
};

/* All zeros is an empty group of multiple users with membership on demand. */
struct group {
    span pilot;
    enum group_type type;
    bool permanent; /* its members cannot opt out */
    bool withdrawn; /* authorized="false" */
    struct group_member *members;
    size_t member_count, member_capacity;
    struct arena arena;
};

/* Reads the operator-flexible-alerting-group of TS 29.364, wherever it stands in the document. */
bool group_read(struct group *group, span xml, struct error *error);

bool group_set_pilot(struct group *group, span uri, struct error *error);
bool group_add_member(struct group *group, span uri, bool active, struct error *error);
bool group_type_parse(span name, enum group_type *type);
void group_free(struct group *group);

#endif
