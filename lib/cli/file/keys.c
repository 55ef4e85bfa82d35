#include "cli/file/keys.h"

#include <stdlib.h>

#include "base/bounds.h"
#include "cli/cli.h"
#include "cli/input.h"

static struct capture_keys keys;
static char **tls_paths, **esp_paths;

struct poptOption cli_key_options[] = {
    CLI_LIST("tls-keys", tls_paths, "FILE", "decrypt TLS with this key log"),
    CLI_LIST("esp-keys", esp_paths, "FILE", "decrypt ESP with this esp_sa file of Wireshark"),
    POPT_TABLEEND,
};

typedef bool key_line_reader(span line, struct error *error);

static bool read_tls_line(span line, struct error *error)
{
    return key_log_add_line(&keys.tls, line, error);
}

static bool read_esp_line(span line, struct error *error)
{
    return esp_sa_table_add_line(&keys.esp, line, error);
}

static void load_key_file(const char *path, key_line_reader *read_line, const char *kind)
{
    enum { MAX_WARNINGS = 5 };
    struct source source;
    size_t good = 0, bad = 0;
    if (!cli_open(path, &source))
        exit(cli_finish(EXIT_TROUBLE));
    source_decode_text(&source);
    if (source_need(&source, MAX_KEY_FILE_SIZE + 1))
        cli_fatal("refused: it is over the limit of %d MiB", MAX_KEY_FILE_SIZE >> 20);
    if (source.failed)
        cli_fatal("%s", source.error.text);
    span rest = source_window(&source);
    const char line_end = span_chr(rest, '\n') ? '\n' : '\r';
    for (uint64_t number = 1; rest.len; number++) {
        const span line = span_trim(span_cut(&rest, line_end));
        struct error error;
        cli_set_position(0, number);
        if (line.len == 0 || line.ptr[0] == '#')
            continue;
        if (read_line(line, &error))
            good++;
        else if (++bad <= MAX_WARNINGS)
            cli_warn("skipped: %s", error.text);
    }
    cli_close(&source);
    if (good == 0 && bad)
        cli_fatal("no key could be read; give %s, as mmtel-trace(5) describes", kind);
    if (good == 0)
        cli_warn("this key file is empty");
    if (bad > MAX_WARNINGS)
        cli_warn("skipped %zu more lines", bad - MAX_WARNINGS);
    cli_set_file(NULL);
}

void cli_load_keys(void)
{
    for (char **path = tls_paths; path && *path; path++)
        load_key_file(*path, read_tls_line, "a key log");
    for (char **path = esp_paths; path && *path; path++)
        load_key_file(*path, read_esp_line, "an esp_sa file");
}

struct capture_keys *cli_keys(void)
{
    return &keys;
}
