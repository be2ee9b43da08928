/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SURFACE_SEAWATER_H
#define MIRA_SCENE_SURFACE_SEAWATER_H

/* The permittivity of sea water at the centre frequency. */

#include <complex.h>

typedef enum {
    MIRA_SEAWATER_KLEIN_SWIFT,    /* Klein and Swift 1977, IEEE Trans. Antennas Propag. 25(1) */
    MIRA_SEAWATER_MEISSNER_WENTZ, /* Meissner and Wentz 2004 and 2012, IEEE TGRS 42(9) and 50(8) */
    MIRA_SEAWATER_BVZ,            /* Boutin et al. 2023, IEEE TGRS 61, the three-function form */
} mira_seawater_model;

/* Relative permittivity, e' - j e'' with e'' >= 0. The models were fitted from about -2 to 34 C
 * and 0 to 38 psu, and stay smooth up to 45 C and 60 psu. A negative salinity counts as zero. */
double complex mira_seawater_permittivity(mira_seawater_model model, double salinity_psu,
                                          double temperature_k);

#endif
