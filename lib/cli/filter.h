/* The loop of a command that edits messages and passes everything else on. */
#ifndef MMTEL_CLI_FILTER_H
#define MMTEL_CLI_FILTER_H

#include "cli/cli.h"
#include "sip/draft.h"
#include "sip/record.h"

struct cli_filter {
    void *context;
    /* Whether a message is one to edit; the rest are not even copied. */
    bool (*wants)(void *context, const struct record *record);
    enum edit_result (*edit)(void *context, struct sip_draft *draft, struct error *error);
    void (*sdp)(void *context, span text); /* optional: a file that is a bare description */
};

struct filter_counts {
    uint64_t messages, wanted, edited;
};

/* A message whose edit fails goes on unchanged, and is reported as trouble. */
struct filter_counts cli_run_filter(const struct cli_filter *filter);

#endif
