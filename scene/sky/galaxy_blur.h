/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SKY_GALAXY_BLUR_H
#define MIRA_SCENE_SKY_GALAXY_BLUR_H

#include <stddef.h>

#include "core/base/error.h"

/* Smooths values[n_dec][n_ra], a global grid of even cells, in place. The kernel at an angle g is
 * exp((cos g - 1) / sigma^2): the Gaussian of the sphere (Fisher 1953). It is scaled so that a
 * uniform sky stays as it is. Fails only for lack of memory. */
bool mira_galaxy_blur(float *values, size_t n_dec, size_t n_ra, double sigma_rad, mira_error *err);

#endif
