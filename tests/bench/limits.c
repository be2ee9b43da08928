/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the machine can do at best, for docs/performance.md to set the stages against. */

#include <stdio.h>

#include "core/base/simd.h"
#include "tests/bench/bench.h"

enum { REPEATS = 5, CHAINS = 8, STEPS = 1 << 24, FLOATS = 1 << 27 };

/* Enough sums that none waits for its last step, and nothing to load. */
MIRA_VECTORISED
static float multiply_and_add(float factor)
{
    mira_lanes sums[CHAINS];
    for (int i = 0; i < CHAINS * MIRA_LANES; i++)
        sums[i / MIRA_LANES].lane[i % MIRA_LANES] = (float)i;
    for (int step = 0; step < STEPS; step++) {
#pragma GCC unroll 8
        for (int chain = 0; chain < CHAINS; chain++) {
#pragma omp simd
            for (int lane = 0; lane < MIRA_LANES; lane++)
                sums[chain].lane[lane] = sums[chain].lane[lane] * factor + 1.0F;
        }
    }
    float total = 0.0F;
    for (int i = 0; i < CHAINS * MIRA_LANES; i++)
        total += sums[i / MIRA_LANES].lane[i % MIRA_LANES];
    return total;
}

MIRA_VECTORISED
static float add_up(const float *values, size_t count)
{
    float total = 0.0F;
#pragma omp simd reduction(+ : total)
    for (size_t i = 0; i < count; i++)
        total += values[i];
    return total;
}

void bench_limits(const bench_context *context)
{
    mira_pool pool = {0};
    mira_error err;
    float *values = mira_pool_take(&pool, FLOATS, sizeof *values);
    bench_require(mira_pool_check(&pool, "the memory to be read", &err), &err);
    for (size_t i = 0; i < FLOATS; i++)
        values[i] = 0.5F;

    const size_t share = FLOATS / context->threads;
    double arithmetic_s = INFINITY, reading_s = INFINITY, total = 0.0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start_s = omp_get_wtime();
#pragma omp parallel num_threads(context->threads) reduction(+ : total)
        total += multiply_and_add(values[repeat]);
        const double middle_s = omp_get_wtime();
#pragma omp parallel num_threads(context->threads) reduction(+ : total)
        total += add_up(values + share * omp_get_thread_num(), share);
        arithmetic_s = fmin(arithmetic_s, middle_s - start_s);
        reading_s = fmin(reading_s, omp_get_wtime() - middle_s);
    }
    bench_require(total > 0.0 || mira_fail(&err, "the sums were lost"), &err);
    printf("\nThe machine's limits, on all threads:\n");
    printf("  %-44s %9.3g G/s\n", "single-precision multiply-adds",
           1e-9 * context->threads * CHAINS * MIRA_LANES * STEPS / arithmetic_s);
    printf("  %-44s %9.3g GB/s\n", "reading memory", 1e-9 * FLOATS * sizeof *values / reading_s);
    mira_pool_release(&pool);
}
