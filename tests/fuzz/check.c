/* A trace through the checker, and through every format of ladder. */
#include "base/escape.h"
#include "check/checker.h"
#include "draw/builder.h"
#include "draw/render.h"
#include "fuzz.h"
#include "xml/read.h"

enum { TEXT_WIDTH = 80 };

struct run {
    struct checker checker;
    struct ladder_builder *builder;
    struct buf text;
};

/* Copying the views lets ASan see whether they still last. */
static void on_finding(void *context, const struct finding *finding)
{
    struct run *run = context;
    REQUIRE(finding->rule->name && finding->text.len);
    buf_clear(&run->text);
    buf_add(&run->text, finding->call_id);
    const struct endpoint sender = address_endpoint(&finding->sender);
    endpoint_write(&run->text, &sender);
    escape_json(&run->text, finding->text);
}

static void on_message(void *context, const struct record *record)
{
    struct run *run = context;
    struct error error;
    model_add(&run->checker.model, record);
    ladder_builder_add_record(run->builder, record, &error);
}

static void on_note(void *context, span text)
{
    struct error error;
    ladder_builder_add_note(((struct run *)context)->builder, text, &error);
}

/* Whatever the messages held, a drawing is UTF-8 with no terminal escape in it. It is used up. */
static void require_text(struct buf *out)
{
    REQUIRE(utf8_is_valid(buf_span(out)) && !span_chr(buf_span(out), '\033'));
    buf_clear(out);
}

static void draw(struct buf *out, const struct ladder *ladder)
{
    struct error error;
    buf_clear(out);
    render_text(out, ladder, (struct text_style){.width = TEXT_WIDTH});
    for (span rest = buf_span(out); rest.len;)
        REQUIRE(utf8_width(span_cut_line(&rest)) <= TEXT_WIDTH);
    require_text(out);
    render_text(out, ladder, (struct text_style){0});
    require_text(out);
    render_mermaid(out, ladder);
    require_text(out);
    render_plantuml(out, ladder);
    require_text(out);
    render_html(out, ladder);
    require_text(out);
    render_svg(out, ladder);
    xmlDoc *svg = xml_read(buf_span(out), &error);
    REQUIRE(svg || out->len > MAX_XML_SIZE);
    xml_free(svg);
}

void fuzz(span input)
{
    struct group_member members[] = {{SPAN("sip:user2@example.net"), true},
                                     {SPAN("sip:user3@example.net"), true}};
    const struct group group = {.pilot = SPAN("sip:support@example.net"),
                                .members = members,
                                .member_count = COUNT_OF(members)};
    struct run run = {.checker = {.report = on_finding, .context = &run, .group = &group},
                      .builder = ladder_builder_new((struct ladder_options){
                          .keeps_messages = true, .is_brief = input.len % 3 == 0})};
    struct ladder ladder = {0};
    struct error error;
    /* Some inputs have so little memory that calls are evicted. */
    run.checker.model.memory_limit = input.len % 4 ? 0 : 4096;
    checker_start(&run.checker);
    fuzz_read(input, (struct sink){&run, on_message, on_note, NULL});
    model_finish(&run.checker.model);
    checker_free(&run.checker);
    if (ladder_builder_finish(run.builder, &ladder, &error))
        draw(&run.text, &ladder);
    ladder_free(&ladder);
    buf_free(&run.text);
}
