/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_SCORE_IMAGES_H
#define MIRA_SIM_SCORE_IMAGES_H

/* Image errors: reconstruction minus reference, pixel by pixel and summed up by region. */

#include "orbit/field_of_view.h"
#include "sim/chain/truth.h"
#include "sim/score/ground_summary.h"
#include "sim/score/moments.h"
#include "sim/score/reference.h"
#include "sim/score/trend.h"

typedef enum { MIRA_BIAS, MIRA_RIPPLE, MIRA_SENSITIVITY, MIRA_RMS, MIRA_STATISTICS } mira_statistic;

extern const char *const mira_statistic_names[MIRA_STATISTICS];
extern const char *const mira_statistic_meanings[MIRA_STATISTICS];
extern const char *const mira_region_names[MIRA_REGIONS];

/* In kelvin. NaN where undefined: in an empty region, or for the sensitivity of a single frame,
 * whose ripple then includes the noise. */
typedef struct {
    int n_planes, n_frames;
    double of[MIRA_STATISTICS][MIRA_PLANES][MIRA_REGIONS];
    mira_ground_summary ground;
    mira_mission_summary mission;
} mira_summary;

/* The public members are read-only. */
typedef struct {
    mira_pool pool;
    int n_planes, n_pixels, n_frames;
    mira_vec2 *direction;   /* [pixel] */
    signed char *in_region; /* [region][pixel] */
    mira_moments *errors;   /* [plane][pixel] */
    float *reference_k;     /* [frame of the last batch][plane][pixel] */
    mira_star *star;
    mira_reference *reference;
} mira_image_score;

mira_image_score *mira_image_score_create(const mira_truth *truth, const mira_pixels *pixels,
                                          mira_error *err);
void mira_image_score_destroy(mira_image_score *score);

/* Up to MIRA_LANES frames and their truth. A pixel may be NaN only outside the regions. */
bool mira_image_score_add(mira_image_score *score, const mira_frame *frames,
                          const mira_frame *truth, int n_frames, mira_error *err);

mira_summary mira_image_score_summary(const mira_image_score *score);

#endif
