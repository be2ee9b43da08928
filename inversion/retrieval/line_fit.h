/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INVERSION_RETRIEVAL_LINE_FIT_H
#define MIRA_INVERSION_RETRIEVAL_LINE_FIT_H

/* Least squares for one dwell line, by GSL's Levenberg-Marquardt method: salinity at sea, moisture
 * and the vegetation's optical depth on land. It starts from a fixed guess, and has no prior. */

#include "core/base/error.h"
#include "inversion/retrieval/digest.h"

/* Workspace for one thread. */
typedef struct mira_line_fit mira_line_fit;

mira_line_fit *mira_line_fit_create(mira_error *err);
void mira_line_fit_destroy(mira_line_fit *fit);

/* The line's state gives all but the unknowns. sky_k[look] is the sky that each look sees mirrored.
 * The outcome is MIRA_RETRIEVED or MIRA_NOT_CONVERGED. */
mira_retrieval mira_line_fit_solve(mira_line_fit *fit, const mira_dwell *line,
                                   mira_observable observable, const float *sky_k);

#endif
