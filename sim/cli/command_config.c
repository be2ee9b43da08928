/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <stdlib.h>

#include "sim/cli/options.h"

static bool run(cli_call *call, mira_error *err)
{
    mira_config config;
    if (!cli_load_config(call, NULL, &config, err))
        return false;
    const unsigned view =
        cli_option_value(call, "--processor") ? MIRA_PRINT_PROCESSOR : MIRA_PRINT_COMPLETE;
    char *text = mira_config_print(&config, view | MIRA_PRINT_HELP, err);
    if (!text)
        return false;
    fputs(text, stdout);
    free(text);
    return true;
}

const cli_command cli_command_config = {
    .name = "config",
    .summary = "Check a config and print every key, resolved and commented",
    .arguments = {"[CONFIG]"},
    .options = {{"--processor", .help = "print only what the ground processor may know"}},
    .run = run,
};
