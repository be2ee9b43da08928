/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "orbit/sgp4.h"

#include <gsl/gsl_poly.h>

#include "core/base/units.h"

static const mira_gravity wgs72 = {
    .gm_m3_s2 = 3.986008e14, .radius_m = 6378135.0, .j2 = 1.082616e-3, .j4 = -1.65597e-6};
static const double j3 = -2.53881e-6;

static const double deep_space_period_min = 225.0;
static const double circular_below = 1e-4; /* eccentricity at which terms in 1/e are dropped */
static const double short_series_below_m = 220e3;

/* The report's symbols. Lengths are in Earth radii. */
typedef struct {
    double a, e, n_rad_s, theta, beta2; /* theta = cos i, beta2 = 1 - e^2 */
    double perigee_m;
    double s, xi, eta, psi2; /* psi2 = |1 - eta^2| */
    double density;          /* (q0 - s)^4 xi^4 */
} symbols;

static double semi_major_radii(double motion_rad_s)
{
    return cbrt(wgs72.gm_m3_s2 / (motion_rad_s * motion_rad_s)) / wgs72.radius_m;
}

static double brouwer_motion_rad_s(const mira_element_set *set)
{
    const double theta = cos(set->inclination_rad), e = set->eccentricity;
    const double oblateness = 0.75 * wgs72.j2 * (3.0 * theta * theta - 1.0) / pow(1.0 - e * e, 1.5);
    const double a1 = semi_major_radii(set->motion_rad_s), d1 = oblateness / (a1 * a1);
    const double a0 = a1 * (1.0 - d1 / 3.0 - d1 * d1 - 134.0 / 81.0 * d1 * d1 * d1);
    return set->motion_rad_s / (1.0 + oblateness / (a0 * a0));
}

static symbols symbols_of(const mira_element_set *set)
{
    symbols y = {.e = set->eccentricity, .theta = cos(set->inclination_rad)};
    y.n_rad_s = brouwer_motion_rad_s(set);
    y.a = semi_major_radii(y.n_rad_s);
    y.beta2 = 1.0 - y.e * y.e;
    y.perigee_m = (y.a * (1.0 - y.e) - 1.0) * wgs72.radius_m;

    /* Density falls as the fourth power of the height above s, which a low perigee pushes down. */
    const double s_m = mira_clamp(y.perigee_m - 78e3, 20e3, 78e3), q0_m = 120e3;
    y.s = 1.0 + s_m / wgs72.radius_m;
    y.xi = 1.0 / (y.a - y.s);
    y.eta = y.a * y.e * y.xi;
    y.psi2 = fabs(1.0 - y.eta * y.eta);
    y.density = pow((q0_m - s_m) / wgs72.radius_m * y.xi, 4.0);
    return y;
}

static double c2_of(const symbols *y)
{
    const double eta2 = y->eta * y->eta;
    const double sphere = y->a * (1.0 + 1.5 * eta2 + y->e * y->eta * (4.0 + eta2));
    const double bulge = 0.375 * wgs72.j2 * y->xi / y->psi2 * (3.0 * y->theta * y->theta - 1.0) *
                         (8.0 + 24.0 * eta2 + 3.0 * eta2 * eta2);
    return y->density * y->n_rad_s / pow(y->psi2, 3.5) * (sphere + bulge);
}

static double c4_of(const symbols *y, double perigee_rad)
{
    const double eta2 = y->eta * y->eta, e_eta = y->e * y->eta, theta2 = y->theta * y->theta;
    const double sphere = 2.0 * y->eta * (1.0 + e_eta) + 0.5 * y->e + 0.5 * y->eta * eta2;
    const double bulge =
        3.0 * (1.0 - 3.0 * theta2) * (1.0 + 1.5 * eta2 - 2.0 * e_eta - 0.5 * e_eta * eta2) +
        0.75 * (1.0 - theta2) * (2.0 * eta2 - e_eta - e_eta * eta2) * cos(2.0 * perigee_rad);
    return 2.0 * y->n_rad_s * y->density * y->a * y->beta2 / pow(y->psi2, 3.5) *
           (sphere - wgs72.j2 * y->xi / (y->a * y->psi2) * bulge);
}

static double c5_of(const symbols *y)
{
    return 2.0 * y->density * y->a * y->beta2 / pow(y->psi2, 3.5) *
           (1.0 + 2.75 * y->eta * (y->eta + y->e) + y->e * pow(y->eta, 3.0));
}

static void add_leading_drag(const symbols *y, double c1, mira_sgp4 *sgp4)
{
    sgp4->shrink[0] = 1.0;
    sgp4->shrink[1] = -c1;
    sgp4->lead_rad[2] = y->n_rad_s * 1.5 * c1;
    sgp4->node_rad_s2 = -5.25 * wgs72.j2 * y->n_rad_s * y->theta * c1 / (y->a * y->a * y->beta2);
    sgp4->eccentricity_per_s = -sgp4->set.bstar * c4_of(y, sgp4->set.perigee_rad);
}

static void add_higher_drag(const symbols *y, double c1, mira_sgp4 *sgp4)
{
    const mira_element_set *set = &sgp4->set;
    const double a = y->a, xi = y->xi, c1_2 = c1 * c1;
    const double d2 = 4.0 * a * xi * c1_2;
    const double d3 = 4.0 / 3.0 * a * xi * xi * (17.0 * a + y->s) * c1_2 * c1;
    const double d4 = 2.0 / 3.0 * a * a * pow(xi, 3.0) * (221.0 * a + 31.0 * y->s) * c1_2 * c1_2;
    sgp4->shrink[2] = -d2;
    sgp4->shrink[3] = -d3;
    sgp4->shrink[4] = -d4;
    sgp4->lead_rad[3] = y->n_rad_s * (d2 + 2.0 * c1_2);
    sgp4->lead_rad[4] = y->n_rad_s / 4.0 * (3.0 * d3 + 12.0 * c1 * d2 + 10.0 * c1_2 * c1);
    sgp4->lead_rad[5] =
        y->n_rad_s / 5.0 *
        (3.0 * d4 + 12.0 * c1 * d3 + 6.0 * d2 * d2 + 30.0 * c1_2 * d2 + 15.0 * c1_2 * c1_2);
    sgp4->eccentricity_swing = -set->bstar * c5_of(y);
    if (y->e <= circular_below)
        return;
    const double c3 =
        -2.0 * y->density * xi * j3 / wgs72.j2 * y->n_rad_s * sin(set->inclination_rad) / y->e;
    sgp4->perigee_rad_s = -set->bstar * c3 * cos(set->perigee_rad);
    sgp4->anomaly_swing_rad = -2.0 / 3.0 * y->density * set->bstar / (y->e * y->eta);
}

bool mira_sgp4_prepare(const mira_element_set *set, mira_sgp4 *sgp4, mira_error *err)
{
    const symbols y = symbols_of(set);
    const double period_min = 2.0 * M_PI / y.n_rad_s / 60.0;
    if (!(y.n_rad_s > 0.0 && period_min < deep_space_period_min))
        return mira_reject(err,
                           "a deep-space element set (period %.0f min), which needs SDP4; only "
                           "near-Earth sets, under %.0f min, are supported",
                           2.0 * M_PI / set->motion_rad_s / 60.0, deep_space_period_min);

    *sgp4 = (mira_sgp4){.set = *set, .semi_major_m = y.a * wgs72.radius_m, .eta = y.eta};
    const mira_elements mean = {
        .semi_major_m = sgp4->semi_major_m, .inclination_rad = set->inclination_rad, .e_cos = y.e};
    sgp4->drift = mira_brouwer_drift(&wgs72, &mean);
    const double c1 = set->bstar * c2_of(&y);
    add_leading_drag(&y, c1, sgp4);
    if (y.perigee_m >= short_series_below_m)
        add_higher_drag(&y, c1, sgp4);
    return true;
}

/* The elements after secular gravity and drag. False if the series have left their range. */
static bool drift_to(const mira_sgp4 *sgp4, double utc_s, mira_elements *mean)
{
    const mira_element_set *set = &sgp4->set;
    const double t = utc_s - set->epoch_utc_s;
    const double anomaly_rad = set->anomaly_rad + sgp4->drift.anomaly * t;
    const double perigee_rad = set->perigee_rad + sgp4->drift.perigee * t;
    const double swing = pow(1.0 + sgp4->eta * cos(anomaly_rad), 3.0) -
                         pow(1.0 + sgp4->eta * cos(set->anomaly_rad), 3.0);
    const double turn_rad = sgp4->perigee_rad_s * t - sgp4->anomaly_swing_rad * swing;
    const double e =
        set->eccentricity + sgp4->eccentricity_per_s * t +
        sgp4->eccentricity_swing * (sin(anomaly_rad - turn_rad) - sin(set->anomaly_rad));
    const double shrink = gsl_poly_eval(sgp4->shrink, MIRA_COUNT(sgp4->shrink), t);
    *mean = (mira_elements){
        .semi_major_m = sgp4->semi_major_m * shrink * shrink,
        .inclination_rad = set->inclination_rad,
        .node_rad = set->node_rad + (sgp4->drift.node + sgp4->node_rad_s2 * t) * t,
        .e_cos = fmax(e, 1e-6) * cos(perigee_rad + turn_rad),
        .e_sin = fmax(e, 1e-6) * sin(perigee_rad + turn_rad),
        .argument_rad = anomaly_rad + perigee_rad +
                        gsl_poly_eval(sgp4->lead_rad, MIRA_COUNT(sgp4->lead_rad), t),
    };
    return shrink > 0.0 && e >= -1e-3 && e < 1.0;
}

double mira_sgp4_perigee_m(const mira_sgp4 *sgp4, double utc_s)
{
    mira_elements mean;
    if (!drift_to(sgp4, utc_s, &mean))
        return -INFINITY;
    return mean.semi_major_m * (1.0 - hypot(mean.e_cos, mean.e_sin)) - wgs72.radius_m;
}

mira_state mira_sgp4_state(const mira_sgp4 *sgp4, double utc_s)
{
    mira_elements mean;
    drift_to(sgp4, utc_s, &mean);

    /* The long-period terms of J3. */
    const double theta = cos(mean.inclination_rad);
    const double p_m =
        mean.semi_major_m * (1.0 - mean.e_cos * mean.e_cos - mean.e_sin * mean.e_sin);
    const double frozen_e = -0.5 * j3 / wgs72.j2 * sin(mean.inclination_rad) * wgs72.radius_m / p_m;
    mean.argument_rad +=
        0.5 * frozen_e * mean.e_cos * (3.0 + 5.0 * theta) / fmax(1.0 + theta, 1e-12);
    mean.e_sin += frozen_e;
    return mira_brouwer_state(&wgs72, &mean);
}
