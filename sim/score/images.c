/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/score/images.h"

#include "core/base/simd.h"
#include "core/base/utc.h"

const char *const mira_statistic_names[] = {"bias", "ripple", "sensitivity", "rms"};
const char *const mira_statistic_meanings[] = {
    [MIRA_BIAS] = "mean error",
    [MIRA_RIPPLE] = "spatial standard deviation of error_mean, with the noise's share removed",
    [MIRA_SENSITIVITY] = "rms of error_std",
    [MIRA_RMS] = "rms of all errors",
};
const char *const mira_region_names[] = {"af", "eaf"};

static bool fill(mira_image_score *score, const mira_truth *truth, const mira_pixels *pixels,
                 mira_error *err)
{
    mira_pool *pool = &score->pool;
    const size_t n = score->n_pixels = pixels->n_pixels;
    score->n_planes = mira_planes_in_mode(truth->full);
    score->direction = mira_pool_take(pool, n, sizeof *score->direction);
    score->in_region = mira_pool_take(pool, MIRA_REGIONS * n, sizeof *score->in_region);
    score->errors = mira_pool_take(pool, score->n_planes * n, sizeof *score->errors);
    score->reference_k = mira_pool_take(pool, MIRA_LANES * score->n_planes * n, sizeof(float));
    if (!mira_pool_check(pool, "the score", err))
        return false;
    const mira_fov fov = {&truth->layout->lattice, truth->enclosed ? NULL : &truth->view};
    for (size_t pixel = 0; pixel < n; pixel++) {
        score->direction[pixel] = pixels->direction[pixel];
        for (mira_region region = 0; region < MIRA_REGIONS; region++)
            score->in_region[region * n + pixel] =
                mira_fov_in_region(&fov, region, pixels->direction[pixel]);
    }
    score->star = mira_star_create(truth->layout, err);
    score->reference = score->star ? mira_reference_create(score->star, pixels, err) : NULL;
    return score->reference;
}

mira_image_score *mira_image_score_create(const mira_truth *truth, const mira_pixels *pixels,
                                          mira_error *err)
{
    mira_image_score *score = mira_pool_object(sizeof *score, "the score", err);
    if (!score || fill(score, truth, pixels, err))
        return score;
    mira_image_score_destroy(score);
    return NULL;
}

void mira_image_score_destroy(mira_image_score *score)
{
    if (!score)
        return;
    mira_reference_destroy(score->reference);
    mira_star_destroy(score->star);
    mira_pool_release(&score->pool);
}

static bool check_frame(const mira_image_score *score, const mira_frame *frame,
                        const mira_frame *truth, mira_error *err)
{
    for (int plane = 0; plane < score->n_planes; plane++) {
        for (int pixel = 0; pixel < score->n_pixels; pixel++) {
            const float tb_k = frame->tb_k[plane][pixel];
            if (isfinite(tb_k) || (isnan(tb_k) && !score->in_region[pixel] &&
                                   !score->in_region[score->n_pixels + pixel]))
                continue;
            return mira_reject(err, "the image of %s has no finite value at xi = %.3f, eta = %.3f",
                               mira_utc_format(mira_frame_utc_s(truth)).text,
                               score->direction[pixel].x, score->direction[pixel].y);
        }
    }
    return true;
}

bool mira_image_score_add(mira_image_score *score, const mira_frame *frames,
                          const mira_frame *truth, int n_frames, mira_error *err)
{
    for (int i = 0; i < n_frames; i++)
        if (!check_frame(score, &frames[i], &truth[i], err))
            return false;
    const size_t n = score->n_pixels;
#pragma omp parallel for
    for (int plane = 0; plane < score->n_planes; plane++) {
        for (int i = 0; i < n_frames; i++) {
            float *reference_k = score->reference_k + (i * score->n_planes + plane) * n;
            mira_reference_synthesise(score->reference, truth[i].components[plane], reference_k);
            for (size_t pixel = 0; pixel < n; pixel++)
                mira_moments_add(&score->errors[plane * n + pixel],
                                 (double)frames[i].tb_k[plane][pixel] - reference_k[pixel]);
        }
    }
    score->n_frames += n_frames;
    return true;
}

static void summarise(const mira_image_score *score, int plane, mira_region region,
                      mira_summary *summary)
{
    mira_moments means = {0}, variances = {0}, squares = {0};
    for (int pixel = 0; pixel < score->n_pixels; pixel++) {
        if (!score->in_region[region * score->n_pixels + pixel])
            continue;
        const mira_moments *errors = &score->errors[plane * score->n_pixels + pixel];
        mira_moments_add(&means, mira_moments_mean(errors));
        mira_moments_add(&variances, mira_moments_variance(errors));
        mira_moments_add(&squares, mira_moments_mean_square(errors));
    }
    /* A mean over n frames keeps 1 / n of the noise's variance. */
    const double noise_share = variances.count > 0.0 ? variances.mean / score->n_frames : 0.0;
    summary->of[MIRA_BIAS][plane][region] = mira_moments_mean(&means);
    summary->of[MIRA_RIPPLE][plane][region] =
        means.count > 0.0 ? sqrt(fmax(means.squares / means.count - noise_share, 0.0)) : NAN;
    summary->of[MIRA_SENSITIVITY][plane][region] = sqrt(mira_moments_mean(&variances));
    summary->of[MIRA_RMS][plane][region] = sqrt(mira_moments_mean(&squares));
}

mira_summary mira_image_score_summary(const mira_image_score *score)
{
    mira_summary summary = {.n_planes = score->n_planes, .n_frames = score->n_frames};
    for (int plane = 0; plane < score->n_planes; plane++)
        for (mira_region region = 0; region < MIRA_REGIONS; region++)
            summarise(score, plane, region, &summary);
    return summary;
}
