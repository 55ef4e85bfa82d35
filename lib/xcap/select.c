#include "xcap/select.h"

#include "base/table/map.h"

bool xcap_name_matches(const struct xcap_name *name, const xmlNode *element)
{
    return span_is(name->local, "*") || (span_is(name->local, xml_name(element)) &&
                                         span_equal(name->namespace_uri, xml_namespace(element)));
}

static const xmlAttr *attribute_of(const xmlNode *element, const struct xcap_name *name)
{
    return xml_find_attribute(element, name->namespace_uri, name->local);
}

static bool passes_test(const struct xcap_step *step, const xmlNode *element)
{
    if (step->text.ptr)
        return span_equal(step->text, xml_text_view(element));
    if (!step->attribute.local.ptr)
        return true;
    const xmlAttr *attribute = attribute_of(element, &step->attribute);
    return attribute && span_equal(xml_value(attribute), step->value);
}

/* Returns how many of `first` and its siblings the step selects. The position applies first. */
static size_t apply_step(const struct xcap_step *step, const xmlNode *first, const xmlNode **chosen)
{
    size_t count = 0;
    uint64_t position = 0;
    for (const xmlNode *at = first; at; at = xml_next_element(at)) {
        if (!xcap_name_matches(&step->name, at))
            continue;
        position++;
        if ((!step->has_position || position == step->position) && passes_test(step, at)) {
            *chosen = at;
            count++;
        }
    }
    return count;
}

static bool select_attribute(const struct xcap_uri *uri, struct xcap_selection *selection)
{
    const xmlAttr *attribute = attribute_of(selection->element, &uri->attribute);
    if (!attribute)
        return false;
    struct buf name = {0};
    xml_write_name(&name, attribute->ns, uri->attribute.local);
    const bool found =
        xml_written_attribute(selection->element, buf_span(&name), &selection->attribute);
    buf_free(&name);
    return found;
}

struct xcap_selection xcap_select(const struct xcap_uri *uri, const struct xml_file *file)
{
    struct xcap_selection selection = {0};
    for (; selection.steps_matched < uri->step_count; selection.steps_matched++) {
        const xmlNode *first =
            selection.element ? xml_first_element(selection.element) : file->root;
        const xmlNode *chosen = NULL;
        const size_t count = apply_step(&uri->steps[selection.steps_matched], first, &chosen);
        selection.is_ambiguous = count > 1;
        if (count != 1)
            return selection;
        selection.element = chosen;
    }
    selection.found = uri->node != XCAP_ATTRIBUTE || select_attribute(uri, &selection);
    return selection;
}

void xcap_explain(const struct xcap_uri *uri, const struct xcap_selection *selection,
                  struct error *error)
{
    if (selection->steps_matched == uri->step_count)
        fail(error, "the element has no attribute %.*s",
             SPAN_ARG(xml_excerpt(uri->attribute.local)));
    else
        fail(error, "step %zu, %.*s, matches %s", selection->steps_matched + 1,
             SPAN_ARG(xml_excerpt(uri->steps[selection->steps_matched].written)),
             selection->is_ambiguous ? "more than one element" : "nothing");
}

static void write_namespaces(struct buf *out, const xmlNode *element)
{
    struct map seen = {0};
    buf_printf(out, "<%.*s", SPAN_ARG(xml_tag_name(xml_place(element)->start_tag)));
    for (; element->type == XML_ELEMENT_NODE; element = element->parent) {
        for (const xmlNs *binding = element->nsDef; binding; binding = binding->next) {
            const span prefix = binding->prefix ? xml_span(binding->prefix) : SPAN("");
            bool *is_hidden = map_obtain(&seen, prefix, sizeof *is_hidden);
            if (!*is_hidden)
                xml_write_binding(out, prefix, xml_span(binding->href));
            *is_hidden = true;
        }
    }
    buf_add_string(out, "/>");
    map_free(&seen);
}

void xcap_write_node(struct buf *out, const struct xcap_uri *uri,
                     const struct xcap_selection *selection)
{
    if (uri->node == XCAP_NAMESPACES)
        write_namespaces(out, selection->element);
    else if (uri->node == XCAP_ATTRIBUTE)
        buf_add(out, selection->attribute.quoted);
    else
        buf_add(out, xml_place(selection->element)->whole);
}
