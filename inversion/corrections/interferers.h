/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INVERSION_CORRECTIONS_INTERFERERS_H
#define MIRA_INVERSION_CORRECTIONS_INTERFERERS_H

/* Interferers: peaks in the image that no natural scene can make, found strongest first. */

#include "inversion/corrections/beam.h"
#include "inversion/corrections/fitter.h"

/* One for each thread. */
typedef struct {
    mira_fitter *fitter;
    const mira_beam *beam;
    double threshold_k;
    float *filter[MIRA_POLS]; /* [point]: makes an image whose peaks are visibilities */
    unsigned char *barred;    /* [pixel]: not 0 where peaks are to be passed over */
} mira_search;

/* From the caller's pool, which must be sound so far. Borrows the fitter and the beam. */
mira_search mira_search_take(mira_pool *pool, mira_fitter *fitter, const mira_beam *beam,
                             double threshold_k);

/* Moves the interferers of the fitter's snapshot from its samples to taken[block][row], and lists
 * them. The caller sets search->barred first. Returns how many, at most `room`. */
int mira_interferers_remove(const mira_search *search, float complex *const *taken,
                            mira_detection *found, int room);

#endif
