/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_IONOSPHERE_SERIES_H
#define MIRA_SCENE_IONOSPHERE_SERIES_H

/* The series of Jones and Gallet (1962), in which Recommendation ITU-R P.1239 maps the F2 layer:
 * the sum of c[function][term] x (function of place) x (term of universal time). */

#include <stddef.h>

#include "core/base/vector.h"

enum {
    MIRA_FOF2_FUNCTIONS = 76,
    MIRA_FOF2_TERMS = 13,
    MIRA_M3000_FUNCTIONS = 49,
    MIRA_M3000_TERMS = 9,
};

typedef struct {
    size_t n_functions, n_terms;
    int powers[9]; /* how many powers of sin(modip) go with each harmonic of longitude */
} mira_series;

extern const mira_series mira_series_fof2, mira_series_m3000;

/* The magnetic inclination, positive where the field points down. `up` is the unit vertical. */
double mira_series_dip_rad(mira_vec3 field, mira_vec3 up);

/* The sine of Rawer's modified dip, atan(dip / sqrt(cos(latitude))). */
double mira_series_sin_modip(double dip_rad, double cos_lat);

/* The functions of place. The Earth-fixed unit vertical gives the latitude and longitude. */
void mira_series_functions(const mira_series *series, mira_vec3 up, double sin_modip,
                           double *functions);

/* The terms of time: 1, sin a, cos a, sin 2a and so on, where a is 0 at noon UT. */
void mira_series_terms(double second_of_day, double terms[MIRA_FOF2_TERMS]);

/* Sums a map over its terms, and adds `weight` times the result to the amplitude of each function.
 */
void mira_series_add(const mira_series *series, const float *map, const double *terms,
                     double weight, double *amplitudes);

double mira_series_value(const mira_series *series, const double *amplitudes, mira_vec3 up,
                         double sin_modip);

#endif
