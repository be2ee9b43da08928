/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SURFACE_FRESNEL_H
#define MIRA_SCENE_SURFACE_FRESNEL_H

/* Reflection at a flat boundary. */

#include <complex.h>

/* A reflectivity, an emissivity or a brightness in the two linear polarisations. */
typedef struct {
    double h; /* electric field perpendicular to the plane of incidence */
    double v; /* electric field in the plane of incidence */
} mira_hv;

/* Power reflectivity, 0 to 1, of a flat half-space seen from vacuum.
 *
 * permittivity   relative; e' - j e'' with e' > 1 and e'' >= 0 (time dependence exp(+j w t))
 * incidence_rad  from the local surface normal, 0 to pi/2 */
mira_hv mira_fresnel_reflectivity(double complex permittivity, double incidence_rad);

#endif
