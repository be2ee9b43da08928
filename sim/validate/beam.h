/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_VALIDATE_BEAM_H
#define MIRA_SIM_VALIDATE_BEAM_H

/* The synthetic beam of an array, and what its window does to the noise. */

#include "core/aperture/star.h"

/* Full width at half maximum at boresight, along an azimuth counted from the xi axis. The window is
 * [point], as from mira_star_window_take. NaN if the beam never falls to half. */
double mira_beam_width_rad(const mira_star *star, const float *window, double azimuth_rad);

/* The window factor of Ribo (2005), (6.15): the image's noise relative to that with no window and
 * one baseline at each (u, v). It is the rms of the window over the whole star. */
double mira_beam_noise_factor(const mira_star *star, const float *window);

/* The same, once the layout's redundant baselines are averaged with equal weights. */
double mira_beam_averaged_noise_factor(const mira_layout *layout, const mira_star *star,
                                       const float *window);

#endif
