/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_VALIDATE_GROUND_H
#define MIRA_SIM_VALIDATE_GROUND_H

/* The published figures on rotation to the ground's frame: chapter 6 of Ribo (2005), and section
 * VII of Corbella et al. (2005). */

#include "core/base/error.h"
#include "scene/surface/fresnel.h"

/* Ribo 6.3: how far diagonalising misses H and V when Re Thv is cross_k rather than zero. He gives
 * 5 mK for 65 K, 115 K and 0.5 K, and all of the 0.5 K at nadir. */
double mira_validate_eigenvalue_error_k(mira_hv tb_k, double cross_k);

/* Ribo 6.5.2: what the atmosphere adds to a flat sea of 38 psu at 20 C; "about 2 K". */
mira_hv mira_validate_atmosphere_k(double incidence_rad);

/* Ribo 6.5: the dwell line under the track at the equator, over that sea, up to 60 degrees, with
 * the noise of his (6.15) and his inputs to it. */
typedef struct {
    int n_looks;      /* about 60 */
    double scatter_k; /* rms in H and V once diagonalised, at 20 to 40 degrees: 3 to 4 K */
    /* Half the mean error in V less that in H, under 16 degrees: there, and gone after the step. */
    double diagonalised_bias_k, vtec_bias_k;
} mira_dwell_figures;

bool mira_validate_dwell_line(mira_dwell_figures *figures, mira_error *err);

/* Corbella VII: the rotation, from 0 to 90 degrees, at which H is noisiest, and how much noisier it
 * is there than with no rotation. Dual mode is singular at 45 degrees; full mode nowhere. */
typedef struct {
    double angle_deg, growth;
} mira_worst_rotation;

mira_worst_rotation mira_validate_worst_rotation(bool full);

/* Corbella VII: the noise of Txx over a full-mode cycle, weighted by integration time, over that of
 * dual mode in the same 4.8 s; 1.22. From the scatter in two runs of MIRAS over the ocean. */
bool mira_validate_full_mode_noise(double *ratio, mira_error *err);

#endif
