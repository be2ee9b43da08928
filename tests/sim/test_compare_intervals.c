/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The intervals of compare, on made-up errors whose true statistics are known. */

#include "core/base/random.h"
#include "sim/compare/judge.h"
#include "tests/support/support.h"

enum { PIXELS = 32, BEAM = 4, FRAMES = 126, TRIALS = 400 };

/* Errors are offset + pattern cos(pixel) + noise. The noise has unit variance, is shared by BEAM
 * neighbouring pixels, and follows from frame to frame with the correlation `memory`. */
typedef struct {
    double offset_k, pattern_k, gain, own_noise_k;
} processor;

static const struct {
    double memory;
    processor a, b;
    bool paired;
} cases[] = {
    {0.0, {0.5, 1.0, 1.0, 0.0}, {0.6, 1.1, 1.05, 0.2}, true},
    {0.5, {0.5, 1.0, 1.0, 0.0}, {0.6, 1.1, 1.05, 0.2}, true},
    {0.0, {0.0, 0.0, 1.0, 0.0}, {0.02, 0.0, 1.05, 0.2}, true}, /* at the kinks of |x| and sqrt */
    {0.0, {0.5, 1.0, 1.0, 0.0}, {0.6, 1.1, 1.05, 0.2}, false},
};

typedef struct {
    mira_evidence evidence;
    signed char in_region[MIRA_REGIONS][PIXELS];
    float mean_k[MIRA_MAX_BLOCKS][MIRA_POLS][PIXELS];
} made_up;

static void start(made_up *run)
{
    *run = (made_up){.evidence = {FRAMES, MIRA_POLS, PIXELS, mira_evidence_blocks(FRAMES),
                                  (const signed char *)run->in_region}};
    memset(run->in_region[MIRA_REGION_AF], 1, PIXELS / 2);
    memset(run->in_region[MIRA_REGION_EAF], 1, PIXELS);
    for (int block = 0, first = 0; block < run->evidence.n_blocks; block++) {
        run->evidence.blocks[block].n_frames = mira_evidence_block_end(FRAMES, block) - first;
        run->evidence.blocks[block].error_mean_k = (const float *)run->mean_k[block];
        first = mira_evidence_block_end(FRAMES, block);
    }
}

/* Every class of visibility gets the errors of the whole image. */
static void add_error(made_up *run, int frame, int plane, int pixel, double error_k)
{
    int index = 0;
    while (frame >= mira_evidence_block_end(FRAMES, index))
        index++;
    mira_evidence_block *block = &run->evidence.blocks[index];
    const double square_k2 = error_k * error_k / block->n_frames / PIXELS;
    run->mean_k[index][plane][pixel] += (float)(error_k / block->n_frames);
    block->image_square_k2[plane][MIRA_REGION_AF] += pixel < PIXELS / 2 ? 2.0 * square_k2 : 0.0;
    block->image_square_k2[plane][MIRA_REGION_EAF] += square_k2;
    for (int kind = 0; kind < MIRA_BASELINE_CLASSES; kind++)
        block->visibility_square_k2[plane][kind] += square_k2;
}

static void make_up(made_up *run, const processor *p, double memory, mira_random stream)
{
    start(run);
    for (int unit = 0; unit < MIRA_POLS * PIXELS / BEAM; unit++) {
        double shared = 0.0;
        for (int frame = 0; frame < FRAMES; frame++) {
            double draws[4];
            mira_random_normal4(stream, unit, frame, draws);
            shared = frame ? memory * shared + sqrt(1.0 - memory * memory) * draws[0] : draws[0];
            for (int pixel = unit * BEAM; pixel < (unit + 1) * BEAM; pixel++)
                add_error(run, frame, pixel / PIXELS, pixel % PIXELS,
                          p->offset_k + p->pattern_k * cos(M_PI * pixel / 2.0) + p->gain * shared +
                              p->own_noise_k * draws[1]);
        }
    }
}

static double true_value_k(const processor *p, int statistic)
{
    const double ripple_k = p->pattern_k / sqrt(2.0), noise_k = hypot(p->gain, p->own_noise_k);
    const double of[] = {p->offset_k, ripple_k, noise_k,
                         hypot(hypot(p->offset_k, ripple_k), noise_k)};
    return of[statistic];
}

static bool covers(const mira_difference *d, int which, int statistic)
{
    const double true_k =
        true_value_k(&cases[which].b, statistic) - true_value_k(&cases[which].a, statistic);
    return d->low_k <= true_k && true_k <= d->high_k;
}

/* 95 % of the trials should have no miss at all; the limit is three standard errors above 5 %. Nor
 * may the intervals be needlessly wide: for 22 intervals and 12 blocks Student's t is 3.95. */
START_TEST(all_intervals_hold_together_as_often_as_promised)
{
    static made_up a, b;
    int trials_with_a_miss = 0;
    mira_moments differences = {0}, margins = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        make_up(&a, &cases[_i].a, cases[_i].memory, mira_random_stream(1, trial, "noise"));
        make_up(&b, &cases[_i].b, cases[_i].memory,
                mira_random_stream(cases[_i].paired ? 1 : 2, trial, "noise"));
        const mira_comparison c = mira_judge(&a.evidence, &b.evidence, cases[_i].paired, 0.01);
        bool hold = true;
        for (int plane = 0; plane < MIRA_POLS; plane++) {
            hold &= covers(&c.visibilities[plane][0], _i, MIRA_RMS);
            for (int i = 0; i < MIRA_STATISTICS * MIRA_REGIONS; i++)
                hold &= covers(&c.images[i / 2][plane][i % 2], _i, i / 2);
        }
        trials_with_a_miss += !hold;
        const mira_difference *rms = &c.images[MIRA_RMS][0][MIRA_REGION_EAF];
        mira_moments_add(&differences, rms->difference_k);
        mira_moments_add(&margins, rms->high_k - rms->difference_k);
    }
    assert_at_most((double)trials_with_a_miss / TRIALS, 0.05 + 3.0 * sqrt(0.05 * 0.95 / TRIALS));
    ck_assert_double_eq_tol(margins.mean / sqrt(mira_moments_variance(&differences)), 3.95, 0.6);
}
END_TEST

START_TEST(one_ruined_frame_is_worse_although_it_widens_the_interval)
{
    static made_up a, b;
    make_up(&a, &cases[0].a, 0.0, mira_random_stream(1, 0, "noise"));
    make_up(&b, &cases[0].a, 0.0, mira_random_stream(1, 0, "noise"));
    for (int pixel = 0; pixel < PIXELS; pixel++)
        add_error(&b, 7, 0, pixel, pixel % 2 ? 30.0 : -30.0);
    const mira_comparison c = mira_judge(&a.evidence, &b.evidence, true, 0.01);
    ck_assert_double_lt(c.images[MIRA_RMS][0][0].low_k, 0.0);
    ck_assert_int_eq(c.images[MIRA_RMS][0][0].verdict, MIRA_VERDICT_WORSE);
    ck_assert_int_eq(c.images[MIRA_RMS][1][0].verdict, MIRA_VERDICT_SAME);
}
END_TEST

START_TEST(a_bias_is_judged_by_its_size_against_the_tolerance)
{
    static const struct {
        double a_k, b_k;
        mira_verdict verdict;
    } biases[] = {{-1.0, -1.02, MIRA_VERDICT_WORSE},
                  {-1.0, -1.005, MIRA_VERDICT_SAME},
                  {-1.0, -0.98, MIRA_VERDICT_BETTER},
                  {-1.0, 1.0, MIRA_VERDICT_UNCLEAR}};
    static made_up a, b;
    for (size_t i = 0; i < MIRA_COUNT(biases); i++) {
        make_up(&a, &(processor){biases[i].a_k, .gain = 1.0}, 0.0, mira_random_stream(1, 0, "n"));
        make_up(&b, &(processor){biases[i].b_k, .gain = 1.0}, 0.0, mira_random_stream(1, 0, "n"));
        const mira_comparison c = mira_judge(&a.evidence, &b.evidence, true, 0.01);
        ck_assert_int_eq(c.images[MIRA_BIAS][0][0].verdict, biases[i].verdict);
    }
}
END_TEST

START_TEST(blocks_cover_any_run_and_none_is_empty)
{
    for (int n_frames = 1; n_frames < 300; n_frames++) {
        const int n_blocks = mira_evidence_blocks(n_frames);
        for (int block = 0; block < n_blocks; block++)
            ck_assert_int_gt(mira_evidence_block_end(n_frames, block),
                             block ? mira_evidence_block_end(n_frames, block - 1) : 0);
        ck_assert_int_eq(mira_evidence_block_end(n_frames, n_blocks - 1), n_frames);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, all_intervals_hold_together_as_often_as_promised, 0,
                        MIRA_COUNT(cases));
    tcase_add_test(tests, one_ruined_frame_is_worse_although_it_widens_the_interval);
    tcase_add_test(tests, a_bias_is_judged_by_its_size_against_the_tolerance);
    tcase_add_test(tests, blocks_cover_any_run_and_none_is_empty);
}
