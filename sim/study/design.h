/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_STUDY_DESIGN_H
#define MIRA_SIM_STUDY_DESIGN_H

/* Where a study samples its parameters. */

#include <stdint.h>

#include "core/base/error.h"
#include "sim/config/sweep.h"

typedef struct {
    mira_design design;
    int n_samples, n_columns; /* at most 40 columns */
    uint64_t seed;
} mira_design_size;

/* Fills unit[sample][column] with numbers in (0, 1), each uniform. The Sobol sequence starts at its
 * origin and gets a random digital shift, so that 2^m samples are a balanced net. */
bool mira_design_sample(const mira_design_size *size, double *unit, mira_error *err);

/* The value of a distribution below which that share of it lies. */
double mira_design_quantile(const mira_sweep_parameter *parameter, double share);

/* Value `step` of a range, counted from 0. */
double mira_design_step(const mira_sweep_parameter *parameter, int step);

#endif
