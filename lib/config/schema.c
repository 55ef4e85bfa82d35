#include "config/schema.h"

#include "config/conditions.h"
#include "config/policy.h"
#include "xml/validate.h"

#define SS SIMSERVS_NAMESPACE
#define CP POLICY_NAMESPACE
#define OMA OMA_POLICY_NAMESPACE

#define CHILDREN(...) .children = ((const struct xml_particle[]){__VA_ARGS__, {0}})
#define ATTRIBUTES(...) .attributes = ((const struct xml_attribute_rule[]){__VA_ARGS__, {0}})

static const struct xml_type empty = {0};
static const struct xml_type string = {.value = &xml_string};
static const struct xml_type boolean = {.value = &xml_boolean};
static const struct xml_type uri = {.value = &xml_any_uri};
static const struct xml_type date_time = {.value = &xml_date_time};

/* Common policy: RFC 4745 13. */

static const struct xml_type one = {
    CHILDREN({CP, NULL, NULL, XML_OPTIONAL}),
    ATTRIBUTES({"id", &xml_any_uri, true}),
};
static const struct xml_type except = {
    ATTRIBUTES({"domain", &xml_string, false}, {"id", &xml_any_uri, false}),
};
static const struct xml_type many = {
    CHILDREN({CP, "except", &except, XML_ANY_NUMBER}, {CP, NULL, NULL, XML_ANY_NUMBER}),
    .model = XML_ANY_ORDER,
    ATTRIBUTES({"domain", &xml_string, false}),
};
static const struct xml_type identity = {
    CHILDREN({CP, "one", &one, XML_ANY_NUMBER}, {CP, "many", &many, XML_ANY_NUMBER},
             {CP, NULL, NULL, XML_ANY_NUMBER}),
    .model = XML_AT_LEAST_ONE,
};
static const struct xml_type sphere = {ATTRIBUTES({"value", &xml_string, true})};
static const struct xml_type validity = {
    CHILDREN({CP, "from", &date_time, XML_ONCE}, {CP, "until", &date_time, XML_ONCE}),
    .model = XML_REPEATED_SEQUENCE,
};
static const struct xml_type conditions = {
    CHILDREN({CP, "identity", &identity, XML_ANY_NUMBER}, {CP, "sphere", &sphere, XML_ANY_NUMBER},
             {CP, "validity", &validity, XML_ANY_NUMBER}, {CP, NULL, NULL, XML_ANY_NUMBER}),
    .model = XML_ANY_ORDER,
};
static const struct xml_type extensible = {CHILDREN({CP, NULL, NULL, XML_ANY_NUMBER})};
static const struct xml_type rule = {
    CHILDREN({CP, "conditions", &conditions, XML_OPTIONAL},
             {CP, "actions", &extensible, XML_OPTIONAL},
             {CP, "transformations", &extensible, XML_OPTIONAL}),
    ATTRIBUTES({"id", &xml_id, true}),
};
static const struct xml_type ruleset = {CHILDREN({CP, "rule", &rule, XML_ANY_NUMBER})};

/* OMA's additions to it, which TS 24.604 4.9.1.3 takes up. */

static const struct xml_type list_entry = {ATTRIBUTES({"anc", &xml_any_uri, false}),
                                           .any_attribute = true};
static const struct xml_type external_list = {
    CHILDREN({OMA, "entry", &list_entry, XML_ANY_NUMBER})};

/* What every service has: TS 24.623 6.3. */

static const struct xml_attribute_rule active[] = {{"active", &xml_boolean, false}, {0}};

#define SERVICE .attributes = active, .any_attribute = true

static const struct xml_type plain_service = {SERVICE};

/* Flexible alerting: TS 24.239 4.8.3. */

static const struct xml_type pilot = {.value = &xml_any_uri, .attributes = active};
static const struct xml_type specific_groups = {
    .attributes = active,   /* its wildcard is strict, so no other attribute can pass */
    .model = XML_ANY_ORDER, /* as libxml2 reads the sequence */
    CHILDREN({SS, "identity", &pilot, XML_ANY_NUMBER}, {SS, NULL, NULL, XML_ANY_NUMBER}),
};

/* Diversion and barring: TS 24.604 4.9.2 and TS 24.611 4.9.2. */

static bool is_no_reply_timer(span value)
{
    unsigned seconds;
    return policy_parse_no_reply_timer(value, &seconds);
}

static bool is_reveal_option(span value)
{
    return span_is(value, "true") || span_is(value, "false") || span_is(value, "not-reveal-GRUU");
}

static const struct xml_simple_type seconds = {is_no_reply_timer, "a number from 5 to 180", false};
static const struct xml_simple_type reveal_option = {is_reveal_option,
                                                     "true, false or not-reveal-GRUU", false};
static const struct xml_type no_reply_timer = {.value = &seconds};
static const struct xml_type notify = {.value = &xml_boolean, .has_default = true};
static const struct xml_type reveal = {.value = &reveal_option, .has_default = true};
static const struct xml_type forward_to = {
    CHILDREN({SS, "target", &uri, XML_ONCE}, {SS, "notify-caller", &notify, XML_OPTIONAL},
             {SS, "reveal-identity-to-caller", &reveal, XML_OPTIONAL},
             {SS, "reveal-served-user-identity-to-caller", &reveal, XML_OPTIONAL},
             {SS, "notify-served-user", &notify, XML_OPTIONAL},
             {SS, "notify-served-user-on-outbound-call", &notify, XML_OPTIONAL},
             {SS, "reveal-identity-to-target", &reveal, XML_OPTIONAL}),
};
static const struct xml_type diversion = {
    SERVICE,
    CHILDREN({SS, "NoReplyTimer", &no_reply_timer, XML_OPTIONAL},
             {CP, "ruleset", &ruleset, XML_OPTIONAL}),
};
static const struct xml_type barring = {SERVICE, CHILDREN({CP, "ruleset", &ruleset, XML_OPTIONAL})};

/* Identity presentation: TS 24.607 4.10 and TS 24.608 4.9. */

static bool is_behaviour(span value)
{
    return span_is(value, "presentation-restricted") ||
           span_is(value, "presentation-not-restricted");
}

static const struct xml_simple_type behaviour = {
    is_behaviour, "presentation-restricted or presentation-not-restricted", false};
static const struct xml_type default_behaviour = {.value = &behaviour, .has_default = true};
static const struct xml_type restriction = {
    SERVICE,
    CHILDREN({SS, "default-behaviour", &default_behaviour, XML_OPTIONAL}),
};

/* The document. */

static const struct xml_type extensions = {CHILDREN({SS, NULL, NULL, XML_ANY_NUMBER})};

static const struct xml_particle services[] = {
    {SS, "communication-waiting", &plain_service, XML_ANY_NUMBER},
    {SS, "call-waiting", &plain_service, XML_ANY_NUMBER},
    {SS, "flexible-alerting-default", &plain_service, XML_ANY_NUMBER},
    {SS, "flexible-alerting-specific", &specific_groups, XML_ANY_NUMBER},
    {SS, "communication-diversion", &diversion, XML_ANY_NUMBER},
    {SS, "incoming-communication-barring", &barring, XML_ANY_NUMBER},
    {SS, "outgoing-communication-barring", &barring, XML_ANY_NUMBER},
    {SS, "originating-identity-presentation", &plain_service, XML_ANY_NUMBER},
    {SS, "originating-identity-presentation-restriction", &restriction, XML_ANY_NUMBER},
    {SS, "terminating-identity-presentation", &plain_service, XML_ANY_NUMBER},
    {SS, "terminating-identity-presentation-restriction", &restriction, XML_ANY_NUMBER},
    {0},
};

static const struct xml_particle parts_of_services[] = {
    {CP, "ruleset", &ruleset, XML_OPTIONAL},
    {SS, "NoReplyTimer", &no_reply_timer, XML_OPTIONAL},
    {SS, "forward-to", &forward_to, XML_OPTIONAL},
    {SS, "allow", &boolean, XML_OPTIONAL},
    {SS, "media", &string, XML_OPTIONAL},
    {SS, "presence-status", &string, XML_OPTIONAL},
    {SS, "anonymous", &empty, XML_OPTIONAL},
    {SS, "busy", &empty, XML_OPTIONAL},
    {SS, "communication-diverted", &empty, XML_OPTIONAL},
    {SS, "international", &empty, XML_OPTIONAL},
    {SS, "international-exHC", &empty, XML_OPTIONAL},
    {SS, "no-answer", &empty, XML_OPTIONAL},
    {SS, "not-reachable", &empty, XML_OPTIONAL},
    {SS, "not-registered", &empty, XML_OPTIONAL},
    {SS, "roaming", &empty, XML_OPTIONAL},
    {SS, "rule-deactivated", &empty, XML_OPTIONAL},
    {OMA, "anonymous-request", &empty, XML_OPTIONAL},
    {OMA, "external-list", &external_list, XML_OPTIONAL},
    {OMA, "other-identity", &empty, XML_OPTIONAL},
    {0},
};

/* A known service in the wrong namespace, or a part of one on its own, is no unknown service. */
static bool check_service(struct xml_validator *v, const xmlNode *element)
{
    if (xml_is(element, SS, "extensions"))
        return xml_validate(v, element, &extensions) &&
               (!xml_next_element(element) || xml_fail(v->file, xml_next_element(element), v->error,
                                                       "nothing may follow <extensions>"));
    for (const struct xml_particle *service = services; service->name; service++)
        if (strcmp(service->name, xml_name(element)) == 0)
            return xml_is_in(element, SS)
                       ? xml_validate(v, element, service->type)
                       : xml_fail(v->file, element, v->error, "its namespace must be " SS);
    const bool is_stray = xml_find_particle(parts_of_services, element) || xml_is_in(element, CP) ||
                          xml_is(element, SS, "identity") || xml_is(element, SS, "simservs");
    return !is_stray || xml_fail(v->file, element, v->error, "this is not a service");
}

bool simservs_validate(const struct xml_file *file, struct error *error)
{
    if (!simservs_check_root(file, error))
        return false;
    if (xml_text_view(file->root).len)
        return xml_fail(file, file->root, error, "it may hold only services, not \"%.*s\"",
                        SPAN_ARG(xml_excerpt(xml_text_view(file->root))));
    struct xml_validator validator = {.file = file, .globals = parts_of_services, .error = error};
    const xmlNode *at = xml_first_element(file->root);
    while (at && check_service(&validator, at))
        at = xml_next_element(at);
    map_free(&validator.ids);
    return !at;
}
