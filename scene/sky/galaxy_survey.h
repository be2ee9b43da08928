/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SKY_GALAXY_SURVEY_H
#define MIRA_SCENE_SKY_GALAXY_SURVEY_H

/* A HEALPix map (Gorski et al. 2005) from the first column of a FITS binary table. */

#include "core/base/pool.h"
#include "scene/sky/galaxy.h"

typedef struct {
    long nside;
    bool is_nested, is_galactic;
    float *pixels_k; /* above the cosmic background; NaN where blank */
} mira_galaxy_survey;

bool mira_galaxy_survey_read(const mira_galaxy_settings *settings, const mira_log *log,
                             mira_pool *pool, mira_galaxy_survey *survey, mira_error *err);

/* The pixel that holds a direction, given in the survey's own frame. */
float mira_galaxy_survey_pixel_k(const mira_galaxy_survey *survey, mira_vec3 direction);

#endif
