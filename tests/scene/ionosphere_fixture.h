/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_SCENE_IONOSPHERE_FIXTURE_H
#define MIRA_TESTS_SCENE_IONOSPHERE_FIXTURE_H

/* What the ionosphere's suites share. */

#include <stdio.h>
#include <stdlib.h>

#include "core/base/csv.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/base/utc.h"
#include "orbit/geometry.h"
#include "scene/ionosphere/ionosphere.h"
#include "tests/support/support.h"

static inline double utc_of(int year, int month, int day, double hour)
{
    return mira_utc_from_date((mira_date){year, month, day, 3600.0 * hour});
}

static inline mira_geodetic place_at(double lat_deg, double lon_deg, double height_km)
{
    return (mira_geodetic){mira_radians(lat_deg), mira_radians(lon_deg), 1e3 * height_km};
}

static inline mira_ionosphere_settings built_in_settings(void)
{
    return (mira_ionosphere_settings){.model = MIRA_IONOSPHERE_IRI, .sunspot_number = -1.0};
}

/* Copies the path of a test file into a setting. False if the test is skipped. */
static inline bool set_test_file(char setting[MIRA_PATH_MAX], const char *name)
{
    test_path path;
    return test_data(name, &path) && snprintf(setting, MIRA_PATH_MAX, "%s", path.text) > 0;
}

static inline bool full_model_settings(mira_ionosphere_settings *settings)
{
    *settings = built_in_settings();
    return set_test_file(settings->igrf_file, "data/igrf/IGRF14.shc") &&
           set_test_file(settings->iri_folder, "data/iri") &&
           set_test_file(settings->index_file, "data/iri/ig_rz.dat");
}

static inline mira_ionosphere *ionosphere_for(const mira_ionosphere_settings *settings,
                                              double utc_s)
{
    mira_error err;
    mira_ionosphere *ionosphere = mira_ionosphere_create(settings, utc_s, utc_s, test_log(), &err);
    assert_ok(ionosphere, err);
    return ionosphere;
}

static inline void assert_refused(const mira_ionosphere_settings *settings, double utc_s,
                                  const char *name, const char *cause)
{
    mira_error err;
    ck_assert_msg(!mira_ionosphere_create(settings, utc_s, utc_s, NULL, &err), "accepted: %s",
                  cause);
    ck_assert(err.bad_input);
    assert_contains(err.message, name);
    assert_contains(err.message, cause);
}

/* The ray straight down from a satellite. */
static inline mira_faraday nadir_ray(const mira_ionosphere *ionosphere, double utc_s,
                                     mira_geodetic satellite)
{
    const mira_geodetic ground = {satellite.lat_rad, satellite.lon_rad, 0.0};
    return mira_ionosphere_ray(ionosphere, utc_s, mira_geodetic_to_ecef(ground),
                               mira_geodetic_to_ecef(satellite));
}

/* NULL if the test is skipped. */
static inline mira_csv *reference_table(const char *name, const char *first_column)
{
    test_path path;
    mira_error err;
    if (!test_data(name, &path))
        return NULL;
    mira_csv *csv = mira_csv_read(path.text, (const char *const[]){first_column, NULL}, &err);
    assert_ok(csv, err);
    ck_assert_uint_gt(mira_csv_rows(csv), 50);
    return csv;
}

static inline double cell(const mira_csv *csv, size_t row, const char *name)
{
    mira_error err;
    double value = 0.0;
    assert_ok(mira_csv_number(csv, row, name, &value, &err), err);
    return value;
}

static inline double utc_cell(const mira_csv *csv, size_t row, const char *name)
{
    mira_error err;
    double utc_s = 0.0;
    assert_ok(mira_csv_utc(csv, row, name, &utc_s, &err), err);
    return utc_s;
}

/* The time and the vertical of a row of the IRI tables. */
static inline double utc_of_row(const mira_csv *csv, size_t row)
{
    return utc_of((int)cell(csv, row, "year"), (int)cell(csv, row, "month"),
                  (int)cell(csv, row, "day"), cell(csv, row, "ut_h"));
}

static inline mira_vec3 up_of_row(const mira_csv *csv, size_t row)
{
    return mira_geodetic_axes(place_at(cell(csv, row, "lat_deg"), cell(csv, row, "lon_deg"), 0)).up;
}

/* A scratch copy of the first `size` bytes of a file. */
static inline test_path cut_copy(const char *path, const char *name, size_t size)
{
    FILE *file = fopen(path, "rb");
    char *bytes = malloc(size + 1);
    const bool whole = file && bytes && fread(bytes, 1, size, file) == size;
    const test_path copy = test_write_bytes(name, whole ? bytes : "", whole ? size : 0);
    free(bytes);
    if (file)
        fclose(file);
    ck_assert(whole);
    return copy;
}

/* The largest gap, in degrees, between the vector path and the plain one, over satellites all round
 * the globe (both poles and the date line among them) and rays from nadir to the limb. */
static inline double fast_path_error_deg(const mira_ionosphere *ionosphere, double first_utc_s,
                                         double span_s, double height_km)
{
    enum { POSES = 40, RAYS = 131 };
    const mira_random stream = mira_random_stream(1, 0, "looks");
    const mira_geodetic special[] = {place_at(90, 0, height_km), place_at(-90, 0, height_km),
                                     place_at(86, 40, height_km), place_at(-85, -100, height_km),
                                     place_at(10, 180, height_km)};
    double worst_rad = 0.0, draw[4];
    for (uint32_t p = 0; p < POSES; p++) {
        mira_random_uniform4(stream, p, RAYS, draw);
        const mira_geodetic place = p < MIRA_COUNT(special)
                                        ? special[p]
                                        : place_at(180 * draw[0] - 90, 360 * draw[1], height_km);
        const mira_pose pose = {.utc_s = first_utc_s + span_s * draw[2],
                                .position_ecef_m = mira_geodetic_to_ecef(place)};
        const mira_local_axes axes = mira_geodetic_axes(place);
        const double limb_rad = asin(MIRA_WGS84_A_M / mira_vec3_norm(pose.position_ecef_m));

        float x[RAYS], y[RAYS], z[RAYS], angle_rad[RAYS];
        for (uint32_t i = 0; i < RAYS; i++) {
            mira_random_uniform4(stream, p, i, draw);
            const double nadir_rad = limb_rad * sqrt(i / (RAYS - 1.0));
            const mira_vec3 level = mira_vec3_rotate(axes.east, axes.up, 2.0 * M_PI * draw[0]);
            const mira_vec3 look = mira_vec3_mix(-cos(nadir_rad), axes.up, sin(nadir_rad), level);
            x[i] = look.x, y[i] = look.y, z[i] = look.z;
        }
        mira_ionosphere_angles(ionosphere, &pose, &(mira_look_directions){RAYS, x, y, z},
                               angle_rad);
        for (size_t i = 0; i < RAYS; i++) {
            const mira_vec3 onward =
                mira_vec3_mix(1.0, pose.position_ecef_m, 3e6, (mira_vec3){x[i], y[i], z[i]});
            const double gap_rad =
                fabs(angle_rad[i] -
                     mira_ionosphere_ray(ionosphere, pose.utc_s, onward, pose.position_ecef_m)
                         .angle_rad);
            worst_rad = isnan(gap_rad) ? INFINITY : fmax(worst_rad, gap_rad);
        }
    }
    return mira_degrees(worst_rad);
}

#endif
