/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_ORBIT_FIXTURE_H
#define MIRA_TESTS_ORBIT_FIXTURE_H

/* What the orbit suites share. */

#include <stdio.h>

#include "core/base/csv.h"
#include "core/base/utc.h"
#include "orbit/geometry.h"
#include "orbit/orbit.h"
#include "sim/config/config.h"
#include "tests/support/support.h"

#define FLIGHT_EPHEMERIS "data/smos/2011-02-01-ephemeris.csv"

static inline mira_orbit_settings default_settings(void)
{
    mira_config config;
    mira_error err;
    assert_ok(mira_config_defaults(&config, &err), err);
    return config.orbit;
}

static inline mira_orbit_settings file_settings(mira_orbit_model model, test_path path)
{
    mira_orbit_settings settings = default_settings();
    settings.model = model;
    snprintf(settings.file, sizeof settings.file, "%s", path.text);
    return settings;
}

static inline double utc(const char *text)
{
    double utc_s;
    mira_error err;
    assert_ok(mira_utc_parse(text, &utc_s, &err), err);
    return utc_s;
}

static inline mira_orbit *launch(mira_orbit_settings settings, double first_utc_s, double span_s)
{
    const mira_orbit_run run = {.first_utc_s = first_utc_s, .last_utc_s = first_utc_s + span_s};
    mira_error err;
    mira_orbit *orbit = mira_orbit_create(&settings, &run, test_log(), &err);
    assert_ok(orbit, err);
    return orbit;
}

static inline void assert_refused(mira_orbit_settings settings, double first_utc_s, double span_s,
                                  const char *cause)
{
    const mira_orbit_run run = {.first_utc_s = first_utc_s, .last_utc_s = first_utc_s + span_s};
    mira_error err;
    ck_assert_msg(!mira_orbit_create(&settings, &run, NULL, &err), "accepted despite: %s", cause);
    ck_assert(err.bad_input);
    assert_contains(err.message, settings.file);
    assert_contains(err.message, cause);
}

static inline mira_pose pose_at(const mira_orbit *orbit, double utc_s)
{
    return mira_orbit_known_pose(orbit, utc_s, MIRA_ATTITUDE_EARTH);
}

static inline double distance(mira_vec3 a, mira_vec3 b)
{
    return mira_vec3_norm(mira_vec3_sub(a, b));
}

static inline double angle_deg(mira_vec3 a, mira_vec3 b)
{
    return mira_degrees(atan2(mira_vec3_norm(mira_vec3_cross(a, b)), mira_vec3_dot(a, b)));
}

static inline mira_csv *read_table(test_path path)
{
    mira_error err;
    mira_csv *csv = mira_csv_read(path.text, (const char *[]){"utc", NULL}, &err);
    assert_ok(csv, err);
    ck_assert_uint_gt(mira_csv_rows(csv), 0);
    return csv;
}

static inline double cell(const mira_csv *csv, size_t row, const char *name)
{
    double value;
    mira_error err;
    const bool time = strcmp(name, "utc") == 0;
    assert_ok((time ? mira_csv_utc : mira_csv_number)(csv, row, name, &value, &err), err);
    return value;
}

#endif
