/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/corrections/flat_target.h"

static bool is_sky_frame(const mira_readout *readouts, int per_frame)
{
    for (int i = 0; i < per_frame; i++) {
        const mira_command *command = &readouts[i].command;
        if (!command->sky_view || command->input != MIRA_INPUT_ANTENNA ||
            command->nir_mode != MIRA_NIR_ANTENNA)
            return false;
    }
    return true;
}

static void add_to_mean(const mira_layout *layout, const mira_frame *frame, int count,
                        mira_frame *mean)
{
    for (size_t i = 0; i < mira_layout_visibilities(layout); i++)
        mean->visibility_k[i] += (frame->visibility_k[i] - mean->visibility_k[i]) / count;
    for (int snapshot = 0; snapshot < MIRA_SNAPSHOTS_PER_FRAME; snapshot++)
        for (int k = 0; k < layout->n_antennas; k++)
            mean->receiver_k[snapshot][k] +=
                (frame->receiver_k[snapshot][k] - mean->receiver_k[snapshot][k]) / count;
}

bool mira_flat_target_view(const mira_calibrator *calibrator, const mira_layout *layout, bool full,
                           const mira_readout *readouts, int n_readouts, mira_frame *view,
                           mira_frame *scratch)
{
    const int per_frame = mira_readouts_per_frame(layout, full);
    int count = 0;
    for (int first = 0; first + per_frame <= n_readouts;) {
        if (!is_sky_frame(readouts + first, per_frame)) {
            first++;
            continue;
        }
        mira_calibrator_apply(calibrator, readouts + first, per_frame, count ? scratch : view);
        if (count++)
            add_to_mean(layout, scratch, count, view);
        else /* the attitude is held against the stars, as it is for the first readout */
            view->pose[0] = view->pose[1] = readouts[first].pose;
        first += per_frame;
    }
    return count > 0;
}

/* Antenna temperature less the receivers', for each block. */
static void find_contrasts(const mira_problem *problem, int lane, const mira_frame *frame,
                           double contrast_k[MIRA_BLOCKS])
{
    const int n_antennas = problem->aperture.layout->n_antennas;
    for (int pol = 0; pol < MIRA_POLS; pol++) {
        contrast_k[pol] = crealf(mira_problem_samples(problem, (mira_block)pol, lane)[0]);
        for (int k = 0; k < n_antennas; k++)
            contrast_k[pol] -= frame->receiver_k[frame->snapshot_of[pol]][k] / n_antennas;
    }
    contrast_k[MIRA_BLOCK_XY] = (contrast_k[MIRA_X] + contrast_k[MIRA_Y]) / 2.0;
}

mira_flat_target mira_flat_target_take(mira_pool *pool, const mira_problem *problem,
                                       mira_model *model, const mira_scene *cold_sky,
                                       const mira_frame *view)
{
    double contrast_k[MIRA_BLOCKS];
    mira_model_gather(model, view, 1);
    find_contrasts(problem, 0, view, contrast_k);
    mira_model_subtract_cold_sky(model, cold_sky, view->pose);

    mira_flat_target target = {0};
    for (mira_block block = 0; (int)block < problem->n_blocks; block++) {
        const float complex *left_k = mira_problem_samples(problem, block, 0);
        float complex *error = target.error[block] =
            mira_pool_take(pool, problem->n_rows, sizeof *error);
        /* Patterns are normalised, so the co-polar zero baseline has no error to learn. */
        for (int row = block == MIRA_BLOCK_XY ? 0 : 1; error && row < problem->n_rows; row++) {
            const float complex value = left_k[row] / (float)contrast_k[block];
            error[row] = isfinite(mira_abs2(value)) ? value : 0.0F;
        }
    }
    return target;
}

void mira_flat_target_apply(const mira_flat_target *target, const mira_problem *problem, int lane,
                            const mira_frame *frame)
{
    double contrast_k[MIRA_BLOCKS];
    find_contrasts(problem, lane, frame, contrast_k);
    for (mira_block block = 0; block < MIRA_BLOCKS && target->error[block]; block++)
        mira_problem_add(problem, -contrast_k[block], target->error[block],
                         mira_problem_samples(problem, block, lane));
}
