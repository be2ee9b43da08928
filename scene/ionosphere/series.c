/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/ionosphere/series.h"

#include "core/base/units.h"

const mira_series mira_series_fof2 = {
    MIRA_FOF2_FUNCTIONS, MIRA_FOF2_TERMS, {12, 12, 9, 5, 2, 1, 1, 1, 1}};
const mira_series mira_series_m3000 = {
    MIRA_M3000_FUNCTIONS, MIRA_M3000_TERMS, {7, 8, 6, 3, 2, 1, 1}};

double mira_series_dip_rad(mira_vec3 field, mira_vec3 up)
{
    return atan2(-mira_vec3_dot(field, up), mira_vec3_norm(mira_vec3_cross(field, up)));
}

double mira_series_sin_modip(double dip_rad, double cos_lat)
{
    return dip_rad / sqrt(dip_rad * dip_rad + cos_lat);
}

void mira_series_functions(const mira_series *series, mira_vec3 up, double sin_modip,
                           double *functions)
{
    double complex harmonic = 1.0; /* cos(lat)^m exp(j m lon) */
    for (size_t m = 0; m < MIRA_COUNT(series->powers); m++) {
        double complex function = harmonic;
        for (int q = 0; q < series->powers[m]; q++) {
            *functions++ = creal(function);
            if (m > 0)
                *functions++ = cimag(function);
            function *= sin_modip;
        }
        harmonic *= up.x + I * up.y;
    }
}

void mira_series_terms(double second_of_day, double terms[MIRA_FOF2_TERMS])
{
    const double complex step = mira_phasor(2.0 * M_PI * second_of_day / MIRA_DAY_S - M_PI);
    double complex harmonic = 1.0;
    terms[0] = 1.0;
    for (int i = 1; i < MIRA_FOF2_TERMS; i += 2) {
        harmonic *= step;
        terms[i] = cimag(harmonic);
        terms[i + 1] = creal(harmonic);
    }
}

void mira_series_add(const mira_series *series, const float *map, const double *terms,
                     double weight, double *amplitudes)
{
    for (size_t k = 0; k < series->n_functions; k++) {
        double sum = 0.0;
        for (size_t i = 0; i < series->n_terms; i++)
            sum += map[k * series->n_terms + i] * terms[i];
        amplitudes[k] += weight * sum;
    }
}

double mira_series_value(const mira_series *series, const double *amplitudes, mira_vec3 up,
                         double sin_modip)
{
    double functions[MIRA_FOF2_FUNCTIONS] = {0.0}, sum = 0.0;
    mira_series_functions(series, up, sin_modip, functions);
    for (size_t k = 0; k < series->n_functions; k++)
        sum += amplitudes[k] * functions[k];
    return sum;
}
