/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/cli/outputs.h"

#include <libgen.h>
#include <string.h>
#include <sys/stat.h>

#include "core/base/units.h"

/* A signal handler can reach nothing but a global. */
static volatile sig_atomic_t interruption;

static bool same_entry(const char *a, const char *b)
{
    struct stat first, second;
    return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* Also if neither exists yet. */
static bool same_file(const char *a, const char *b)
{
    char copies[4][MIRA_PATH_MAX];
    for (int i = 0; i < 4; i++)
        snprintf(copies[i], sizeof copies[i], "%s", i % 2 ? b : a);
    return same_entry(a, b) || (!strcmp(basename(copies[0]), basename(copies[1])) &&
                                same_entry(dirname(copies[2]), dirname(copies[3])));
}

bool cli_check_outputs(const cli_call *call, mira_error *err)
{
    const char *outputs[CLI_OPTIONS_MAX + 1] = {call->output};
    int n_outputs = call->output != NULL;
    for (int i = 0; i < CLI_OPTIONS_MAX; i++)
        if (call->command->options[i].is_output && call->values[i])
            outputs[n_outputs++] = call->values[i];
    for (int i = 0; i < n_outputs; i++) {
        for (int argument = 0; argument < CLI_ARGUMENTS_MAX; argument++)
            if (call->arguments[argument] && same_file(outputs[i], call->arguments[argument]))
                return mira_reject(err, "%s: it is an input, and would be overwritten", outputs[i]);
        for (int earlier = 0; earlier < i; earlier++)
            if (same_file(outputs[i], outputs[earlier]))
                return mira_reject(err, "%s: two outputs would be written to it", outputs[i]);
    }
    return true;
}

static void note_interruption(int signal_number)
{
    interruption = signal_number;
}

const volatile sig_atomic_t *cli_catch_interruptions(void)
{
    const int caught[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction action = {.sa_handler = note_interruption,
                                     .sa_flags = SA_RESTART | SA_RESETHAND};
    for (size_t i = 0; i < MIRA_COUNT(caught); i++) {
        struct sigaction before;
        if (!sigaction(caught[i], NULL, &before) &&
            before.sa_handler != SIG_IGN) /* as under nohup */
            sigaction(caught[i], &action, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit then fails a write, as a full disk does */
    return &interruption;
}

void cli_pass_on_interruption(void)
{
    if (interruption)
        raise(interruption);
}
