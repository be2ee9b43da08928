/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CLI_STUDY_H
#define MIRA_SIM_CLI_STUDY_H

/* What sweep, budget and merge share. */

#include "sim/cli/options.h"
#include "sim/study/study.h"

#define CLI_CACHE_OPTION                                                                           \
    {                                                                                              \
        "--cache-mb", "N", .help = "memory for what trials share (default 1000; 0 reuses nothing)" \
    }

/* Loads the config, reads --cache-mb and --shard, and runs the study. */
mira_study *cli_run_study(const cli_call *call, mira_study_kind kind, mira_error *err);

/* The first points of a whole sweep, and its Sobol indices, on stdout. */
bool cli_print_sweep(mira_ledger *ledger, mira_error *err);

#endif
