/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/cli/study.h"

static bool sweep(cli_call *call, mira_error *err)
{
    mira_study *study = cli_run_study(call, MIRA_STUDY_SWEEP, err);
    const bool ok = study && (!study->ledger || cli_print_sweep(study->ledger, err));
    mira_study_destroy(study);
    return ok;
}

const cli_command cli_command_sweep = {
    .name = "sweep",
    .summary = "Run Monte-Carlo trials over the parameters that sweep.* names",
    .arguments = {"[CONFIG]"},
    .output = "STUDY.nc",
    .options = {{"--shard", "I/N", .help = "do part I of N, and write a shard for merge to -o"},
                CLI_CACHE_OPTION},
    .run = sweep,
};
