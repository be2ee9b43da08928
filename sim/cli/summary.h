/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CLI_SUMMARY_H
#define MIRA_SIM_CLI_SUMMARY_H

#include "sim/score/images.h"

/* The table that ends a run, on stdout. */
void cli_print_summary(const mira_summary *summary);

/* In a column of that width; "-" for NaN. */
void cli_print_figure(int width, int decimals, double value);

#endif
