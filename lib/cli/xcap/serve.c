#include "cli/xcap/serve.h"

#include "cli/cli.h"
#include "cli/file/keys.h"
#include "cli/file/locked.h"
#include "cli/input.h"
#include "cli/output.h"
#include "xcap/dial.h"
#include "xcap/dial_code.h"
#include "xcap/server.h"

/* The document, while its lock is held. */
struct locked_document {
    const char *path;
    struct locked_file file;
    struct stored_document stored;
    struct error error;
    bool ok;
};

static bool begin(struct locked_document *locked, const char *path)
{
    *locked = (struct locked_document){.path = path};
    locked->ok = locked_file_open(&locked->file, path, MAX_XML_SIZE, &locked->error);
    if (locked->ok)
        stored_open(&locked->stored, buf_span(&locked->file.bytes));
    return locked->ok;
}

static bool make_change(struct locked_document *locked)
{
    const span bytes = stored_result(&locked->stored);
    if (locked->stored.change == STORED_KEEP)
        return true;
    if (locked->stored.change == STORED_REMOVE)
        return locked_file_remove(&locked->file, &locked->error);
    return bytes.len <= MAX_XML_SIZE
               ? locked_file_replace(&locked->file, bytes, &locked->error)
               : fail(&locked->error, "the document would be too large to read");
}

static bool commit(struct locked_document *locked)
{
    const bool ok = locked->ok && make_change(locked);
    stored_free(&locked->stored);
    locked_file_close(&locked->file);
    if (!ok) {
        cli_set_file(locked->path);
        cli_warn("%s", locked->error.text);
    }
    return ok;
}

static bool read_http(struct source *source, struct http_request *request,
                      struct http_response *refusal)
{
    if (!http_read_head(source, request, refusal))
        return false;
    /* RFC 9110 10.1.1: it may be left out once the body has started to come. */
    if (request->expects_continue && source_window(source).len == 0)
        cli_write_text(SPAN("HTTP/1.1 100 Continue\r\n\r\n"));
    return http_read_body(source, request, refusal);
}

static void serve_http(struct source *source, const char *document,
                       const struct server_settings *settings)
{
    struct http_request request = {0};
    struct http_response response = {0};
    if (read_http(source, &request, &response)) {
        struct locked_document locked;
        if (begin(&locked, document))
            xcap_answer(&request, settings, &locked.stored, &response);
        if (!commit(&locked))
            http_refuse(&response, HTTP_SERVER_ERROR, "%s", locked.error.text);
    }
    struct buf text = {0};
    http_write_response(&text, &response, request.method);
    cli_write_text(buf_span(&text));
    buf_free(&text);
    http_response_free(&response);
    http_request_free(&request);
}

/* The first INVITE with a dial code; failing that, the first request that takes a response. */
struct dial_request {
    const struct server_settings *settings;
    const struct record *request;
    bool has_code;
    struct arena arena;
};

static void consider(void *context, const struct record *record)
{
    struct dial_request *dial = context;
    const struct sip_msg *msg = record->msg;
    if (dial->has_code || !msg->is_request || msg->method == SIP_ACK ||
        (msg->flaws & SIP_FLAW_SHORT_BODY))
        return;
    dial->has_code = msg->method == SIP_INVITE && dial_code_is_known(msg->uri, dial->settings);
    if (dial->has_code || !dial->request)
        dial->request = record_keep(&dial->arena, record);
}

static void pass_over_note(void *context, span text)
{
    (void)context;
    (void)text;
}

static void warn_of_problem(void *context, const struct problem *problem)
{
    (void)context;
    cli_set_position(problem->frame, problem->line);
    cli_warn("%s", problem->text);
    cli_set_position(0, 0);
}

/* Whether the input so far is one request as a connection carries it, which may never close. */
static bool is_one_request(struct source *source)
{
    struct sip_framer framer = {0};
    struct sip_msg msg = {0};
    enum sip_framing framing;
    do
        framing = sip_frame(&framer, &msg, source_window(source));
    while (framing == SIP_INCOMPLETE && source_read_more(source));
    const bool whole =
        framing == SIP_WHOLE && msg.is_request &&
        (sip_first(&msg, SIP_H_CONTENT_LENGTH) || !sip_first(&msg, SIP_H_CONTENT_TYPE)) &&
        span_trim(span_skip(source_window(source), msg.raw.len)).len == 0;
    sip_msg_free(&msg);
    return whole;
}

static void choose_request(struct source *source, struct dial_request *dial)
{
    const struct sink sink = {dial, consider, pass_over_note, warn_of_problem};
    struct trace_stats stats = {0};
    if (!is_one_request(source)) {
        trace_read(source, &sink, cli_keys(), &stats, NULL);
        return;
    }
    span bytes = source_window(source);
    struct source memory;
    source_open(&memory, source_read_span, &bytes);
    trace_read(&memory, &sink, cli_keys(), &stats, NULL);
    source_close(&memory);
}

static void answer_sip(const struct record *request, const char *document,
                       const struct server_settings *settings)
{
    struct sip_draft response = {0};
    struct locked_document locked;
    if (begin(&locked, document))
        dial_answer(request->msg, settings, &locked.stored, &response);
    if (!commit(&locked))
        dial_answer_failure(request->msg, locked.error.text, &response);

    const struct envelope *came = &request->envelope;
    const struct envelope back = {.present = came->present,
                                  .transport = came->transport,
                                  .time = came->time,
                                  .from = came->to,
                                  .to = came->from};
    cli_write_record(&(struct record){.envelope = back, .msg = &response.msg});
    sip_draft_free(&response);
}

static void serve_sip(struct source *source, const char *document,
                      const struct server_settings *settings)
{
    struct dial_request dial = {.settings = settings};
    choose_request(source, &dial);
    if (dial.request)
        answer_sip(dial.request, document, settings);
    else
        cli_trouble("there is no HTTP request or SIP request to answer");
    arena_free(&dial.arena);
}

void cli_serve(const char *input, const char *document, const struct server_settings *settings)
{
    struct source source;
    if (!cli_open(input, &source))
        return;
    if (!capture_recognise(&source))
        source_decode_text(&source);
    if (!capture_recognise(&source) && http_recognise(&source))
        serve_http(&source, document, settings);
    else if (source_window(&source).len)
        serve_sip(&source, document, settings);
    cli_close(&source);
}
