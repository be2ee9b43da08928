/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <errno.h>
#include <omp.h>
#include <string.h>

#include "sim/cli/options.h"
#include "sim/cli/terminal.h"

enum { STATUS_SUCCESS, STATUS_FAILURE, STATUS_BAD_INPUT, STATUS_SHORTFALL };

/* In the order that help lists them. */
static const cli_command *const commands[] = {
    &cli_command_look,
    &cli_command_config,
    &cli_command_tables,
    NULL,
};

static bool obey(cli_call *call, mira_error *err)
{
    if (call->help) {
        cli_print_help(stdout, commands, call->command);
        return true;
    }
    if (call->version) {
        puts("mirasim " MIRA_VERSION);
        return true;
    }
    if (call->n_assignments > 0 && cli_config_argument(call->command) < 0)
        mira_warn(call->log, "%s reads no config, so %s has no effect", call->command->name,
                  call->assignments[0].option);
    if (call->threads)
        omp_set_num_threads(call->threads);
    return call->command->run(call, err);
}

static bool finish_output(mira_error *err)
{
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;
    return mira_fail(err, "cannot write to standard output%s%s", errno ? ": " : "",
                     errno ? strerror(errno) : "");
}

int main(int argc, char **argv)
{
    cli_call call;
    cli_terminal terminal;
    mira_error err = {0};
    const bool understood = cli_parse(commands, argc, argv, &call, &err);
    const mira_log log = cli_terminal_log(&terminal, call.quiet);
    call.log = &log;

    const bool ok = understood && obey(&call, &err) && finish_output(&err);
    cli_terminal_clear(&terminal);
    if (!ok)
        cli_terminal_say(&terminal, "", err.message);
    if (!understood)
        fprintf(stderr, "Try 'mirasim %s%s--help'.\n", call.command ? call.command->name : "",
                call.command ? " " : "");
    cli_release(&call);
    if (!ok)
        return err.bad_input ? STATUS_BAD_INPUT : STATUS_FAILURE;
    return call.shortfall ? STATUS_SHORTFALL : STATUS_SUCCESS;
}
