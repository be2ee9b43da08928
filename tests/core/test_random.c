/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/base/random.h"

#include <math.h>

#include "tests/support/support.h"

/* Random123's known-answer vector: Philox4x32-10 turns an all-zero counter and key into
 * 6627e8d5 e169c58d bc57ac4c 9b00dbd8. Stored results rest on this never changing. */
START_TEST(generator_is_philox)
{
    double uniform[4];
    mira_random_uniform4((mira_random){0}, 0, 0, uniform);
    ck_assert_uint_eq((uint32_t)(uniform[0] * 0x1p32), 0x6627e8d5U);
    ck_assert_uint_eq((uint32_t)(uniform[3] * 0x1p32), 0x9b00dbd8U);
}
END_TEST

/* Moments of the standard normal, within four standard errors. */
START_TEST(normal_draws_have_the_right_moments_and_streams_are_independent)
{
    enum { N = 200000 };
    const mira_random a = mira_random_stream(1, 0, "a"), b = mira_random_stream(1, 0, "b");
    double mean = 0, square = 0, fourth = 0, across = 0;
    for (uint32_t i = 0; i < N; i++) {
        const double x = mira_random_normal(a, 3, i);
        mean += x / N;
        square += x * x / N;
        fourth += x * x * x * x / N;
        across += x * mira_random_normal(b, 3, i) / N;
    }
    ck_assert_double_eq_tol(mean, 0.0, 4.0 / sqrt(N));
    ck_assert_double_eq_tol(square, 1.0, 4.0 * sqrt(2.0 / N));
    ck_assert_double_eq_tol(fourth, 3.0, 4.0 * sqrt(96.0 / N));
    ck_assert_double_eq_tol(across, 0.0, 4.0 / sqrt(N));
}
END_TEST

START_TEST(a_run_of_draws_matches_single_ones)
{
    const mira_random stream = mira_random_stream(0x123456789abcULL, 7, "run");
    float run[4][MIRA_RANDOM_RUN];
    uint32_t units[MIRA_RANDOM_RUN];
    for (uint32_t unit = 0; unit < MIRA_RANDOM_RUN; unit++)
        units[unit] = 1000 + unit * unit;
    mira_random_normal_run(stream, units, MIRA_RANDOM_RUN, 42, 4, run);
    for (uint32_t unit = 0; unit < MIRA_RANDOM_RUN; unit++) {
        double single[4];
        mira_random_normal4(stream, units[unit], 42, single);
        for (int i = 0; i < 4; i++)
            ck_assert_double_eq_tol(run[i][unit], single[i], 1e-5);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, generator_is_philox);
    tcase_add_test(tests, a_run_of_draws_matches_single_ones);
    tcase_add_test(tests, normal_draws_have_the_right_moments_and_streams_are_independent);
}
