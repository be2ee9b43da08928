/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_SIM_MISSION_FIXTURE_H
#define MIRA_TESTS_SIM_MISSION_FIXTURE_H

/* Small missions, read back from their result files. */

#include "sim/score/moments.h"
#include "tests/support/chain.h"
#include "tests/support/netcdf.h"
#include "tests/support/support.h"

/* For test_config. Powers alone, a frame to a window, and no second pass unless a test asks. */
#define TEST_MISSION                                                                    \
    TEST_SMALL, "run.mode=dual", "mission.imaging=false", "mission.window_frames=1",    \
        "scene.surface=ocean", "scene.resolution_deg=5", "scene.ionosphere.model=none", \
        "processor.stability.correct_jumps=false"

static inline test_path fly(mira_config config, const char *assignment)
{
    const test_path path = test_scratch("mission.nc");
    config = assignment ? test_config_with(config, assignment) : config;
    test_run_to(&config, path.text);
    return path;
}

/* A variable beside its truth. */
typedef struct {
    size_t n;
    const double *found, *truth;
} series;

static inline series series_of(test_path path, const char *name, const char *true_name)
{
    const test_array found = test_variable(path.text, name);
    return (series){found.n, found.values, test_variable(path.text, true_name).values};
}

#define SERIES(path, name) series_of(path, name, name "_true")

/* Leaves out the gaps, but there must be something else. */
static inline double rms_error(series s)
{
    mira_moments errors = {0};
    for (size_t i = 0; i < s.n; i++)
        mira_moments_add(&errors, s.found[i] - s.truth[i]);
    const double rms = sqrt(mira_moments_mean_square(&errors));
    ck_assert(isfinite(rms));
    return rms;
}

#endif
