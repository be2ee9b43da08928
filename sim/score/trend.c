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
    /* It takes passes both ways, over several days, to tell a drift from the step between them. */
    const double mean_years = r->xx[CONSTANT][YEARS] / count;
    const double spread_s =
        MIRA_YEAR_S * sqrt(r->xx[YEARS][YEARS] / count - mean_years * mean_years);
    const bool determined = fabs(r->xx[CONSTANT][DIRECTION]) < count && spread_s > MIRA_DAY_S &&
                            count >= 2 * MIRA_MAX_TERMS;
    figures[MIRA_TREND_MEAN] = count > 0.0 ? r->xy[CONSTANT] / count : NAN;
    figures[MIRA_TREND_RMS] = count > 0.0 ? sqrt(trend->squares / count) : NAN;
    figures[MIRA_TREND_DRIFT] = determined ? fitted[YEARS] : NAN;
    figures[MIRA_TREND_SEASONAL] =
        determined && trend->seasonal ? hypot(fitted[COSINE], fitted[SINE]) : NAN;
    figures[MIRA_TREND_ORBITAL] = determined ? fitted[DIRECTION] : NAN;
}
