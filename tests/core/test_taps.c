/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Short Fourier series against the functions that they stand for. */

#include "core/aperture/taps.h"
#include "core/base/units.h"
#include "tests/support/support.h"

/* A plane wave that lies on no tap, and curves as a displaced antenna's does. */
static double complex wave(mira_vec3 s)
{
    return mira_phasor(2.0 * M_PI * (0.05 * s.x - 0.03 * s.y + 0.02 * s.z * s.z));
}

/* Weighted rms, by the series' definition, at directions that the fit has not seen. */
static double misfit_of(const mira_taps *taps, const float complex *coefficients, double exponent)
{
    mira_error err;
    mira_grid *grid = mira_grid_create(&taps->grid->lattice, 37, &err);
    assert_ok(grid, err);
    double sum = 0.0, weights = 0.0;
    for (size_t i = 0; i < grid->n; i++) {
        const mira_vec3 s = mira_grid_direction(grid, i);
        double complex value = -wave(s);
        for (int tap = 0; tap < taps->n_taps; tap++) {
            const mira_vec2 w = mira_lattice_position_wl(&grid->lattice, taps->nodes[tap]);
            value += coefficients[tap] *
                     mira_phasor(-2.0 * M_PI * (w.x * s.x + w.y * s.y) / taps->periods);
        }
        sum += pow(s.z, exponent - 1.0) * mira_abs2(value);
        weights += pow(s.z, exponent - 1.0);
    }
    mira_grid_destroy(grid);
    return sqrt(sum / weights);
}

/* The two misfits are orthogonal, so their squares add; a tenth more covers the other directions.
 */
START_TEST(more_slack_takes_fewer_taps_and_is_kept_to)
{
    mira_error err;
    const double exponent = 4.0;
    const mira_lattice lattice = _i ? mira_lattice_square(0.7) : mira_lattice_hexagonal(0.875);
    mira_taps *taps = mira_taps_create(&lattice, 8.0, exponent, &err);
    assert_ok(taps, err);
    const size_t n = taps->grid->n_padded, n_taps = taps->n_taps;
    float *samples = mira_pool_take(&taps->pool, 2 * n, sizeof *samples);
    float complex *whole = mira_pool_take(&taps->pool, n_taps, sizeof *whole);
    float complex *cut = mira_pool_take(&taps->pool, n_taps, sizeof *cut);
    void *scratch = mira_pool_take(&taps->pool, mira_taps_scratch_bytes(taps), 1);
    for (size_t i = 0; i < taps->grid->n; i++) {
        samples[i] = taps->weight[i] * creal(wave(mira_grid_direction(taps->grid, i)));
        samples[n + i] = taps->weight[i] * cimag(wave(mira_grid_direction(taps->grid, i)));
    }
    mira_taps_fit(taps, 1, &(double){0.0}, samples, whole, NULL, scratch);
    const double least = misfit_of(taps, whole, exponent);
    assert_at_most(least, 1e-4);

    int length = mira_taps_length(taps, whole);
    ck_assert_int_eq(length, taps->n_taps);
    const double slacks[] = {1e-4, 1e-3, 1e-2};
    for (size_t i = 0; i < MIRA_COUNT(slacks); i++) {
        mira_taps_fit(taps, 1, &slacks[i], samples, cut, NULL, scratch);
        ck_assert_int_lt(mira_taps_length(taps, cut), length);
        length = mira_taps_length(taps, cut);
        assert_at_most(misfit_of(taps, cut, exponent), 1.1 * hypot(least, slacks[i]));

        memcpy(cut, whole, n_taps * sizeof *cut);
        mira_taps_shorten(taps, 1, &slacks[i], cut, scratch);
        ck_assert_int_eq(mira_taps_length(taps, cut), length);
        assert_at_most(misfit_of(taps, cut, exponent), 1.1 * hypot(least, slacks[i]));
    }
    mira_taps_destroy(taps);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, more_slack_takes_fewer_taps_and_is_kept_to, 0, 2);
}
