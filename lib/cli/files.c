#include "cli/files.h"

#include <stdlib.h>

#include "base/table/map.h"
#include "cli/cli.h"
#include "cli/input.h"
#include "config/validate.h"
#include "sip/body/body.h"

static struct map provided;

void cli_provide_file(const char *name, span bytes)
{
    *(span *)map_obtain(&provided, span_of(name), sizeof bytes) =
        arena_copy(&provided.arena, bytes);
}

/* The bytes of a file, until the next is loaded. */
static span load(const char *path)
{
    static struct buf bytes;
    const span *copy = map_find(&provided, span_of(path));
    if (copy) {
        cli_set_file(path);
        return *copy;
    }
    buf_clear(&bytes);
    if (!cli_load(path, MAX_XML_SIZE, &bytes))
        exit(EXIT_TROUBLE);
    return buf_span(&bytes);
}

static void require(bool loaded, const struct error *error)
{
    if (!loaded)
        cli_fatal("%s", error->text);
    cli_set_file(NULL);
}

span cli_load_text(const char *path, struct buf *text)
{
    span bytes = load(path);
    struct source source;
    source_open(&source, source_read_span, &bytes);
    source_decode_text(&source);
    source_need(&source, MAX_XML_SIZE);
    buf_add(text, source_window(&source));
    source_close(&source);
    if (!span_chr(buf_span(text), '\n'))
        for (size_t i = 0; i < text->len; i++)
            if (text->ptr[i] == '\r')
                text->ptr[i] = '\n';
    return buf_span(text);
}

static void keep_sdp(void *text, span sdp)
{
    buf_clear(text);
    buf_add(text, sdp);
}

static void keep_sdp_of_message(void *text, const struct record *record)
{
    if (sip_sdp_text(record->msg).ptr)
        keep_sdp(text, sip_sdp_text(record->msg));
}

void cli_load_sdp(const char *path, struct buf *text, struct sdp *sdp)
{
    struct error error = {"it holds no SDP"};
    cli_read_file(path, &(struct cli_handlers){text, keep_sdp_of_message, NULL, keep_sdp});
    if (cli_finish(EXIT_DONE) == EXIT_TROUBLE)
        exit(EXIT_TROUBLE);
    require(text->len && sdp_parse(sdp, buf_span(text), &error), &error);
}

struct simservs *cli_load_simservs(const char *path)
{
    struct error error;
    struct simservs *document = simservs_read(load(path), &error);
    /* A rule set in the wrong namespace, say, would otherwise just never apply. */
    if (document && !simservs_validate_leniently(simservs_file(document), NULL, &error))
        cli_warn("some settings may not apply: %s", error.text);
    require(document, &error);
    return document;
}

void cli_load_group(const char *path, struct group *group)
{
    struct error error;
    require(group_read(group, load(path), &error), &error);
}

struct ifc *cli_load_ifc(const char *path)
{
    struct error error;
    struct ifc *ifc = ifc_read(load(path), &error);
    if (ifc && !ifc_is_complete(ifc, &error))
        cli_warn("%s", error.text);
    require(ifc, &error);
    return ifc;
}
