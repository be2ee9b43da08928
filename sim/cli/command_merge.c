/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <sys/resource.h>

#include "sim/cli/study.h"

/* Every shard stays open, and a job array may have more than the customary 1,024. */
static void allow_many_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit))
        return;
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
}

static bool merge(cli_call *call, mira_error *err)
{
    allow_many_files();
    mira_study *study =
        mira_study_merge(call->given, (int)call->n_given, call->output, call->log, err);
    const bool ok = study && cli_print_sweep(study->ledger, err);
    mira_study_destroy(study);
    return ok;
}

const cli_command cli_command_merge = {
    .name = "merge",
    .summary = "Join the shards of a sweep into its study",
    .arguments = {"SHARD..."},
    .output = "STUDY.nc",
    .run = merge,
};
