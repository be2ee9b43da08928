/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_INVERSION_BED_H
#define MIRA_TESTS_INVERSION_BED_H

/* The calibration's suites use the test bed wherever they need no scene. */

#include "sim/score/moments.h"
#include "sim/validate/testbed.h"
#include "tests/support/chain.h"
#include "tests/support/support.h"

#define BRIEF "run.mode=dual", "run.snapshots=2"
#define POINT \
    "scene.kind=uniform", "scene.uniform_k=295", "scene.points=({xi=0.3; eta=-0.2; antenna_k=30;})"

/* Calibrated, with these "KEY=VALUE", and looking at a 30 K source over a 100 K background. */
#define BED(...) bed_with((const char *[]){__VA_ARGS__, NULL})

static inline void restart(mira_testbed *bed)
{
    mira_error err;
    const mira_stimulus stimulus = bed->stimulus;
    bed->stimulus = (mira_stimulus){.antenna_k = bed->config.instrument.physical_k};
    assert_ok(mira_testbed_start(bed, test_log(), &err), err);
    bed->stimulus = stimulus;
}

static inline mira_testbed *bed_with(const char *const *assignments)
{
    mira_error err;
    mira_testbed *bed = mira_testbed_create(assignments, &err);
    assert_ok(bed, err);
    bed->stimulus = (mira_stimulus){.antenna_k = 130.0, .visibility_k = 30.0};
    restart(bed);
    return bed;
}

/* Rms over the XX and YY baselines that were measured. */
static inline double frame_error_k(mira_testbed *bed, int frame)
{
    const double complex *found_k =
        mira_testbed_observe(bed, frame, MIRA_NIR_ANTENNA)->visibility_k;
    mira_moments error = {0};
    for (int pol = 0; pol < MIRA_POLS; pol++)
        for (int baseline = 0; baseline < bed->layout->n_baselines; baseline++)
            mira_moments_add(&error, cabs(found_k[pol * bed->layout->n_entries + baseline] -
                                          bed->stimulus.visibility_k));
    return sqrt(mira_moments_mean_square(&error));
}

/* The same for the first frame of a bed that is needed no longer. */
static inline double last_error_k(mira_testbed *bed)
{
    const double error_k = frame_error_k(bed, 0);
    mira_testbed_destroy(bed);
    return error_k;
}

/* Starts the bed again, which must be refused in these words, and destroys it. */
static inline void assert_refused(mira_testbed *bed, const char *words)
{
    mira_error err;
    ck_assert(!mira_testbed_start(bed, NULL, &err));
    assert_contains(err.message, words);
    mira_testbed_destroy(bed);
}

#endif
