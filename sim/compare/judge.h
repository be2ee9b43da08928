/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_COMPARE_JUDGE_H
#define MIRA_SIM_COMPARE_JUDGE_H

/* Differences between two runs' statistics, with confidence intervals and verdicts.
 *
 * The intervals come from a jackknife that leaves out one block of whole frames at a time, from
 * both runs at once. Correlation between pixels, between the runs, and between frames of a block
 * thus needs no model; only the blocks are taken to be independent. */

#include "sim/compare/evidence.h"

/* The chance that all the intervals of a comparison hold together (Bonferroni). */
#define MIRA_CONFIDENCE 0.95

/* By where the interval lies. */
typedef enum {
    MIRA_VERDICT_NONE,     /* one of the runs lacks the statistic */
    MIRA_VERDICT_BETTER,   /* below minus the tolerance */
    MIRA_VERDICT_SAME,     /* within the tolerance, either way */
    MIRA_VERDICT_NO_WORSE, /* below the tolerance */
    MIRA_VERDICT_UNCLEAR,  /* across the tolerance */
    MIRA_VERDICT_WORSE,    /* above it */
    MIRA_VERDICTS
} mira_verdict;

extern const char *const mira_verdict_names[MIRA_VERDICTS];

/* The difference is |b| - |a|, so that more is worse for a bias too. With too few frames for an
 * interval its ends are NaN, and the difference alone decides. */
typedef struct {
    double a_k, b_k, difference_k, low_k, high_k;
    int verdict;
} mira_difference;

typedef struct {
    int n_planes;
    double tolerance_k;
    bool paired; /* the two runs have the same frames */
    mira_difference images[MIRA_STATISTICS][MIRA_PLANES][MIRA_REGIONS];
    mira_difference visibilities[MIRA_PRODUCTS][MIRA_BASELINE_CLASSES];
    int count[MIRA_VERDICTS];
} mira_comparison;

/* Of the planes that both have. */
mira_comparison mira_judge(const mira_evidence *a, const mira_evidence *b, bool paired,
                           double tolerance_k);

#endif
