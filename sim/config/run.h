/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_RUN_H
#define MIRA_SIM_CONFIG_RUN_H

/* The run.* keys. */

#include <stdbool.h>
#include <stdint.h>

#include "core/record/mode.h"

typedef struct mira_run_settings {
    double start_utc_s;
    int snapshots; /* even */
    int64_t seed;
    int trial;
    int mode; /* a mira_mode */
    int truth_oversampling;
    bool motion;
} mira_run_settings;

#endif
