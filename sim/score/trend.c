/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/score/trend.h"

enum { CONSTANT, YEARS, COSINE, SINE, DIRECTION };

void mira_trend_add(mira_trend *trend, double utc_s, bool descending, double error)
{
    if (isnan(error))
        return;
    const double years = (utc_s - trend->middle_utc_s) / MIRA_YEAR_S;
    const double complex season = trend->seasonal ? mira_phasor(2.0 * M_PI * years) : 0.0;
    const double x[MIRA_MAX_TERMS] = {[CONSTANT] = 1.0,
                                      [YEARS] = years,
                                      [COSINE] = creal(season),
                                      [SINE] = cimag(season),
                                      [DIRECTION] = descending ? 1.0 : -1.0};
    mira_regression_add(&trend->regression, x, error);
    trend->squares += error * error;
}

void mira_trend_figures(const mira_trend *trend, double figures[MIRA_TREND_FIGURES])
{
    const mira_regression *r = &trend->regression;
    const double count = r->xx[CONSTANT][CONSTANT];
    double fitted[MIRA_MAX_TERMS];
    mira_regression_solve(r, fitted);
    const bool both_ways = fabs(r->xx[CONSTANT][DIRECTION]) < count;
    figures[MIRA_TREND_MEAN] = count > 0.0 ? r->xy[CONSTANT] / count : NAN;
    figures[MIRA_TREND_RMS] = count > 0.0 ? sqrt(trend->squares / count) : NAN;
    figures[MIRA_TREND_DRIFT] = both_ways ? fitted[YEARS] : NAN;
    figures[MIRA_TREND_SEASONAL] =
        both_ways && trend->seasonal ? hypot(fitted[COSINE], fitted[SINE]) : NAN;
    figures[MIRA_TREND_ORBITAL] = both_ways ? fitted[DIRECTION] : NAN;
}
