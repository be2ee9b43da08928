/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_SCORE_TREND_H
#define MIRA_SIM_SCORE_TREND_H

/* How an error moves over a mission: one least-squares fit of a constant, a straight line, a yearly
 * sinusoid, and a step between ascending and descending passes. */

#include <stdbool.h>

#include "core/aperture/layout.h"
#include "core/base/regression.h"

typedef enum {
    MIRA_TREND_MEAN,
    MIRA_TREND_RMS,
    MIRA_TREND_DRIFT,    /* per year */
    MIRA_TREND_SEASONAL, /* amplitude; NaN, and not fitted, in a mission of under a year */
    MIRA_TREND_ORBITAL,  /* half of descending less ascending */
    MIRA_TREND_FIGURES
} mira_trend_figure;

/* Start from zeros but for the first two members. */
typedef struct {
    double middle_utc_s;
    bool seasonal;
    mira_regression regression;
    double squares;
} mira_trend;

/* Leaves NaN out. */
void mira_trend_add(mira_trend *trend, double utc_s, bool descending, double error);

/* NaN for what the errors so far do not tell. */
void mira_trend_figures(const mira_trend *trend, double figures[MIRA_TREND_FIGURES]);

/* Of antenna temperatures, in kelvin. */
enum { MIRA_ALL_LICEFS, MIRA_ALL_NIRS, MIRA_RADIOMETER_KINDS };

typedef struct {
    int n_windows; /* 0 for a single pass */
    double of[MIRA_RADIOMETER_KINDS][MIRA_POLS][MIRA_TREND_FIGURES];
} mira_mission_summary;

#endif
