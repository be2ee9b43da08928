/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <netcdf.h>

#include "tests/instrument/measured_fixture.h"

enum { N = 61 };

typedef struct {
    bool polar;
    double extent;  /* of theta in degrees, or of xi and eta */
    double echo_wl; /* where a second radiator is, along a line 20 degrees from the xi axis */
    double echo;    /* its voltage */
    double phase_rad;
} range;

/* A closed form that is not one of the series: the echo is at no node. Port Y has none. */
static double complex pattern(range r, int port, bool cross, double xi, double eta)
{
    const double zeta = sqrt(1.0 - xi * xi - eta * eta);
    const double complex echo =
        r.echo * mira_phasor(2.0 * M_PI * r.echo_wl * (0.94 * xi + 0.342 * eta));
    return 7.0 * pow(zeta, 1.8) * mira_phasor(r.phase_rad) *
           (cross ? 0.1 * I * xi * eta * (1 + port) : 1.0 + (port ? 0.0 : echo));
}

/* One pair of patterns for all antennas, in a classic file of floats, with the port last, Y before
 * X, and NaN outside the unit disc. */
static mira_config with_patterns(range r)
{
    static float values[4][N][N][MIRA_POLS];
    double axes[2][N];
    for (int i = 0; i < N; i++) {
        axes[0][i] = r.polar ? r.extent * i / (N - 1) : r.extent * (1.0 - 2.0 * i / (N - 1));
        axes[1][i] = r.polar ? 360.0 * i / (N - 1) - 180.0 : -axes[0][i];
    }
    for (int i = 0; i < N * N * MIRA_POLS; i++) {
        const int a = i / MIRA_POLS / N, b = i / MIRA_POLS % N, row = i % MIRA_POLS;
        const double complex s =
            r.polar ? sin(mira_radians(axes[0][a])) * mira_phasor(mira_radians(axes[1][b]))
                    : axes[1][b] + I * axes[0][a];
        for (int v = 0; v < 4; v++) {
            const double complex f = pattern(r, MIRA_Y - row, v / 2, creal(s), cimag(s));
            values[v][a][b][row] = (float)(v % 2 ? cimag(f) : creal(f));
        }
    }
    const test_path path = test_scratch("patterns.nc");
    const char *const names[] = {
        "co_re", "co_im", "cross_re", "cross_im", r.polar ? "theta" : "eta", r.polar ? "phi" : "xi",
        "port"};
    int nc, dimensions[3], ids[7];
    ck_assert_int_eq(nc_create(path.text, NC_CLOBBER, &nc), NC_NOERR);
    for (int d = 0; d < 3; d++) {
        nc_def_dim(nc, names[4 + d], d < 2 ? N : MIRA_POLS, &dimensions[d]);
        nc_def_var(nc, names[4 + d], d < 2 ? NC_DOUBLE : NC_CHAR, 1, &dimensions[d], &ids[4 + d]);
        if (r.polar && d < 2)
            nc_put_att_text(nc, ids[4 + d], "units", 7, "degrees");
    }
    for (int v = 0; v < 4; v++)
        nc_def_var(nc, names[v], NC_FLOAT, 3, dimensions, &ids[v]);
    nc_enddef(nc);
    for (int v = 0; v < 7; v++)
        nc_put_var(nc, ids[v], v < 4 ? (void *)values[v] : v < 6 ? (void *)axes[v - 4] : "VH");
    ck_assert_int_eq(nc_close(nc), NC_NOERR);
    return with_file(test_config("instrument.array.arm_antennas=3", "instrument.errors=none", NULL),
                     "patterns", path);
}

/* Between the samples, pattern times path follows the closed form, but for its scale. The fit stops
 * at 1e-3 rms, and single directions may be a few times that. The near echo adds coherently, and
 * raises the rms voltage to 1.038 (Sonine's integral). */
START_TEST(both_grids_are_fitted_with_as_many_modes_as_they_need)
{
    const range cases[] = {
        {true, 120, 0.3, 0.05, 0}, {true, 90, 1.6, 0.05, 2.5}, {false, 1, 1.6, 0.05, 0}};
    for (size_t i = 0; i < MIRA_COUNT(cases); i++) {
        mira_hardware *hardware = built(with_patterns(cases[i]));
        const mira_patterns *patterns = hardware->exact->patterns;
        ck_assert_double_le(hardware->pattern_misfit, 1e-3);
        ck_assert_str_eq(test_warnings(), "");
        ck_assert(cases[i].echo_wl < 1.0 ? patterns->n_modes < 40 : patterns->n_modes > 40);
        mira_jones jones[MIRA_MAX_ANTENNAS];
        for (int step = 0; step < 20; step++) {
            const double complex s = 0.035 * step * mira_phasor(step);
            const double zeta = sqrt(1.0 - mira_abs2(s));
            mira_patterns_sample(patterns, (mira_vec3){creal(s), cimag(s), zeta}, jones);
            for (int term = 0; term < 4; term++) {
                const int port = term / 2, field = term % 2;
                assert_complex_near(pow(zeta, 1.8) * jones[5].at[port][field] *
                                        hardware->exact->ports[5][port].path,
                                    pattern(cases[i], port, port != field, creal(s), cimag(s)) /
                                        7.0 / (port || cases[i].echo_wl > 1.0 ? 1.0 : 1.038),
                                    4e-3);
            }
        }
        ck_assert_double_le(fabs(carg(jones[5].at[MIRA_Y][MIRA_Y])), 0.01);
        mira_hardware_destroy(hardware);
    }
}
END_TEST

/* An echo beyond every mode is left over whole, so the misfit is its own size. */
START_TEST(what_cannot_be_fitted_is_reported_or_refused)
{
    mira_hardware *hardware = built(with_patterns((range){true, 90, 5, 0.05, 0}));
    ck_assert_double_eq_tol(hardware->pattern_misfit, 0.05, 1e-3);
    ck_assert_int_eq(hardware->exact->patterns->n_modes, 19);
    assert_contains(test_warnings(), "by 5 % rms");
    mira_hardware_destroy(hardware);
    assert_refused(with_patterns((range){true, 90, 5, 1, 0}), "cannot be fitted");
    assert_refused(with_patterns((range){true, 45, 0, 0, 0}), "whole front hemisphere");
    assert_refused(with_patterns((range){false, 20, 0, 0, 0}), "too coarse");
    assert_refused(with_patterns((range){true, 90, 0, NAN, 0}), "NaN");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, both_grids_are_fitted_with_as_many_modes_as_they_need);
    tcase_add_test(tests, what_cannot_be_fitted_is_reported_or_refused);
}
