/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_APERTURE_WASHING_H
#define MIRA_CORE_APERTURE_WASHING_H

/* Fringe washing: how a baseline decorrelates as the path difference to a source grows.
 *
 * For channels k < j it is r(tau) / r(0), where
 *   r(tau) = integral of Hk(f) Hj*(f) exp(+j 2 pi (f - f0) tau) df,  tau = -(u xi + v eta) / f0.
 * Whether from true filters or from a calibration's fit, it is kept as a Chebyshev series over the
 * delays that each baseline can see. */

#include <complex.h>

#include "core/aperture/layout.h"
#include "core/base/cache.h"

typedef struct mira_washing mira_washing;

/* Gives r(tau) / r(0) for a channel pair. Called from many threads. */
typedef double complex mira_washing_function(const void *context, int pair, double delay_s);

/* half_band_hz bounds |f - f0| over the passbands, and so the length of the series. */
mira_washing *mira_washing_create(const mira_layout *layout, mira_washing_function *function,
                                  const void *context, double half_band_hz, mira_error *err);
void mira_washing_destroy(mira_washing *washing);

/* For a path difference u xi + v eta, in wavelengths, no longer than the pair's baseline. */
double complex mira_washing_at(const mira_washing *washing, int pair, double path_wl);

/* The same for n paths at once, in single precision. */
void mira_washing_along(const mira_washing *washing, int pair, size_t n, const float *path_wl,
                        float *re, float *im);

void mira_washing_add_to_key(const mira_washing *washing, int n_pairs, mira_cache_key *key);

#endif
