#include "base/bounds.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/report.h"
#include "cli/serve.h"
#include "cli/values.h"
#include "config/schema.h"
#include "xcap/client.h"
#include "xcap/dial_code.h"

/* In the order of enum simservs_service. */
static const char *const service_names[] = {"cw", "fa-default", "fa-specific", NULL};

static struct {
    char *service, *pilot, *group, *request, *user, *serve;
    char *fa_code, *fa_activate, *fa_deactivate, *fa_interrogate;
    int activate, deactivate, new_document, validate, release8, json;
} given;

static struct poptOption options[] = {
    CLI_FLAG("activate", 0, given.activate, "write the document with the service on"),
    CLI_FLAG("deactivate", 0, given.deactivate, "write the document with the service off"),
    CLI_FLAG("new", 0, given.new_document, "start from an empty document, and read none"),
    CLI_FLAG("validate", 0, given.validate, "check the document against its schema"),
    CLI_VALUE("service", given.service, "NAME", "cw (the default), fa-default or fa-specific"),
    CLI_VALUE("pilot", given.pilot, "URI", "one identity of fa-specific"),
    CLI_VALUE("group", given.group, "FILE", "the user's FA group, in case it is permanent"),
    CLI_FLAG("release8", 0, given.release8, "name a new CW element call-waiting"),
    CLI_FLAG("json", 0, given.json, "report as JSON Lines"),
    CLI_VALUE("request", given.request, "XCAP-ROOT", "write the HTTP request for the action"),
    CLI_VALUE("user", given.user, "URI", "whose document it is"),
    CLI_VALUE("serve", given.serve, "FILE", "answer one XCAP request or dial code from FILE"),
    CLI_VALUE("fa-code", given.fa_code, "FC", "FA's feature codes are *FC, *FC0 and *FC1"),
    CLI_VALUE("fa-activate", given.fa_activate, "CODE", "the code that activates membership"),
    CLI_VALUE("fa-deactivate", given.fa_deactivate, "CODE", "the code that deactivates it"),
    CLI_VALUE("fa-interrogate", given.fa_interrogate, "CODE", "the code that asks for its state"),
    POPT_TABLEEND,
};

static const struct command command = {
    .name = "xcap-cw",
    .summary = "Reads, edits and serves the CW and FA settings of a simservs document.",
    .example = "xcap-cw --deactivate < simservs.xml",
    .reads = "a simservs document, or with --serve a request",
    .options = options,
};

static struct service_switch which;
static const struct group *group;

static bool is_edit(void)
{
    return given.activate || given.deactivate;
}

static bool names_file(void)
{
    return strcmp(cli_files()[0], "-") != 0;
}

static void check_options(void)
{
    cli_at_most_one(given.activate + given.deactivate + given.validate + !!given.serve,
                    "--activate, --deactivate, --validate and --serve");
    cli_at_most_one(given.new_document + given.validate + !!given.request + !!given.serve,
                    "--new, --validate, --request and --serve");
    const bool reports = !is_edit() && !given.new_document && !given.request && !given.serve;
    if (!reports && given.json)
        cli_usage_error("--json is for reports and --validate");
    if (!reports && cli_files()[1])
        cli_usage_error("only reports and --validate take several files");
    if (given.new_document && names_file())
        cli_usage_error("--new reads no file; it writes to standard output");
    if (given.request ? !given.user : given.user && !given.serve)
        cli_usage_error("--request needs --user, and --user needs --request or --serve");
    if (given.serve && (given.service || given.pilot))
        cli_usage_error("with --serve, the request names the service and the pilot");
    if (!given.serve &&
        (given.fa_code || given.fa_activate || given.fa_deactivate || given.fa_interrogate))
        cli_usage_error("feature codes are for --serve");
}

static void choose_switch(void)
{
    which.pilot = cli_uri("--pilot", given.pilot);
    which.release8 = given.release8;
    which.service = given.pilot && !given.service
                        ? SERVICE_FA_SPECIFIC
                        : cli_choice("--service", given.service, service_names);
    if (given.pilot && which.service != SERVICE_FA_SPECIFIC)
        cli_usage_error("--pilot is for --service fa-specific");
}

static void load_group(struct group *loaded)
{
    struct buf bytes = {0};
    struct error error;
    const bool was_read = cli_load(given.group, MAX_XML_SIZE, &bytes);
    const bool ok = was_read && group_read(loaded, buf_span(&bytes), &error);
    buf_free(&bytes);
    if (!ok)
        cli_fatal("%s", was_read ? error.text : "--group cannot be used");
    group = loaded;
}

/* Reports any trouble. The document is to be released in any case. */
static bool load_document(const char *path, struct xml_file *file)
{
    struct buf bytes = {0};
    struct error error;
    bool ok = cli_load(path, MAX_XML_SIZE, &bytes);
    if (ok &&
        !(xml_file_read(file, buf_span(&bytes), &error) && simservs_check_root(file, &error))) {
        cli_trouble("%s", error.text);
        ok = false;
    }
    buf_free(&bytes);
    return ok;
}

/* One document's verdict is a bare word; a row names its file too. */
static void write_verdict(const char *path, const char *word)
{
    if (!cli_files()[1]) {
        buf_printf(cli_out(), "%s\n", word);
        return;
    }
    report_word("file", path);
    report_word(given.validate ? "verdict" : "state", word);
    report_end_row();
}

static bool report_state(const char *path)
{
    struct xml_file file = {0};
    struct error error;
    enum service_state state = SERVICE_ABSENT;
    if (!load_document(path, &file)) {
        state = SERVICE_ABSENT;
    } else if (!switch_state(&file, &which, group, &state, &error)) {
        cli_trouble("%s", error.text);
    } else if (given.json) {
        report_word("file", path);
        report_word("service", service_names[which.service]);
        report_text("pilot", which.pilot);
        report_word("state", service_state_name(state));
        report_end_row();
    } else {
        write_verdict(path, service_state_name(state));
    }
    xml_file_free(&file);
    return state == SERVICE_ACTIVE;
}

static bool report_validity(const char *path)
{
    struct buf bytes = {0};
    if (!cli_load(path, MAX_XML_SIZE, &bytes))
        return false;
    struct xml_file file;
    struct error error;
    const bool valid =
        xml_file_read(&file, buf_span(&bytes), &error) && simservs_validate(&file, &error);
    if (given.json) {
        report_word("file", path);
        report_flag("valid", valid);
        report_word("error", valid ? NULL : error.text);
        report_end_row();
    } else {
        if (!valid)
            cli_warn("%s", error.text);
        write_verdict(path, !valid ? "invalid" : file.root ? "valid" : "absent");
    }
    if (valid && file.unwrapped)
        cli_warn("only the document was judged, not the text around it");
    xml_file_free(&file);
    buf_free(&bytes);
    return valid;
}

static enum exit_status report_each(bool (*report)(const char *path))
{
    enum exit_status status = EXIT_DONE;
    report_use_json(given.json);
    for (const char *const *path = cli_files(); *path; path++)
        if (!report(*path))
            status = EXIT_NOTHING;
    return status;
}

static void write_document(const struct xml_file *file)
{
    struct buf bytes = {0};
    xml_file_write(file, &bytes);
    cli_write_text(buf_span(&bytes));
    buf_free(&bytes);
}

static void edit(const struct xml_file *file)
{
    struct xml_file result = {0};
    struct error error;
    enum service_state state;
    if (switch_check_free(file, &which, group, &error) &&
        switch_set(file, &which, given.activate, &result, &error) &&
        switch_state(&result, &which, group, &state, &error)) {
        if (given.activate && state != SERVICE_ACTIVE)
            cli_warn("the pilot stays inactive until --service fa-specific is activated too");
        write_document(&result);
    } else {
        cli_trouble("%s", error.text);
        write_document(file);
    }
    xml_file_free(&result);
}

static void write_request(const struct xml_file *known)
{
    struct xcap_client client = {.user = cli_uri("--user", given.user)};
    struct error error;
    if (!xcap_client_set_root(&client, span_of(given.request)))
        cli_usage_error("--request: '%s' is not a URL such as http://xcap.example.net/root",
                        given.request);
    if (!is_edit())
        xcap_write_get(cli_out(), &client);
    else if (switch_check_free(known, &which, group, &error))
        xcap_write_put(cli_out(), &client, &which, given.activate, known);
    else
        cli_trouble("%s", error.text);
}

static void write_result(void)
{
    struct xml_file file = {0};
    const bool reads = given.request ? names_file() : !given.new_document;
    if (given.new_document)
        switch_new_document(&file);
    if (!reads || load_document(cli_files()[0], &file))
        (given.request ? write_request : is_edit() ? edit : write_document)(&file);
    xml_file_free(&file);
}

/* TS 24.239 4.5.2 and 4.5.4.3 suggest *FC and a suffix. */
static span feature_code(struct arena *arena, const char *own, const char *suffix)
{
    span code = span_of(own);
    if (!own && given.fa_code)
        code = arena_printf(arena, "*%s%s", given.fa_code + (given.fa_code[0] == '*'), suffix);
    if (code.ptr && !dial_code_is_valid(code))
        cli_usage_error("a feature code is digits, * and #, not '%s'", own ? own : given.fa_code);
    return code;
}

static void serve(void)
{
    static struct arena arena;
    const struct server_settings settings = {
        .user = cli_uri("--user", given.user),
        .group = group,
        .release8 = given.release8,
        .fa_activate = feature_code(&arena, given.fa_activate, ""),
        .fa_deactivate = feature_code(&arena, given.fa_deactivate, "0"),
        .fa_interrogate = feature_code(&arena, given.fa_interrogate, "1"),
    };
    cli_serve(cli_files()[0], given.serve, &settings);
    arena_free(&arena);
}

int main(int argc, char **argv)
{
    static struct group loaded;
    enum exit_status status = EXIT_DONE;
    cli_start(&command, argc, argv);
    check_options();
    choose_switch();
    if (given.group)
        load_group(&loaded);

    if (given.serve)
        serve();
    else if (given.request || given.new_document || is_edit())
        write_result();
    else
        status = report_each(given.validate ? report_validity : report_state);
    group_free(&loaded);
    return cli_finish(status);
}
