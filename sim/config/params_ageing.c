/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The instrument.* keys of what moves the power measurements over minutes to years. A name in
 * brackets in the help is the source of instrument.errors that switches it. */

#include "instrument/settings.h"
#include "sim/config/sections.h"

#define REAL(member, text, low, high)                                    \
#member, MIRA_PARAM_REAL, MIRA_AT(mira_instrument_settings, member), \
        .fallback = (text), .min = (low), .max = (high)

static const mira_param params[] = {
    {REAL(heater.period_s, "600", 10, 1e5),
     .help = "Mean cycle of the segments' heaters [heaters]"},
    {REAL(heater.duty, "0.5", 0.01, 0.99), .help = "Share of it for which they are on [heaters]"},
    {REAL(heater.time_constant_s, "60", 1, 1e4),
     .help = "Lag with which the detectors follow them [heaters]"},
    {REAL(heater.gain, "-0.004", -0.05, 0.05),
     .help = "Mean relative change of a detector's gain, from off to on [heaters]"},
    {REAL(heater.offset_mv, "1.5", -50, 50), .help = "Mean change of its offset [heaters]"},

    {REAL(ageing.gain_per_year, "-0.001", -0.1, 0.1),
     .help = "Relative drift of the detectors' gain [ageing]"},
    {REAL(ageing.offset_mv_per_year, "0.2", -100, 100), .help = "Drift of their offset [ageing]"},
    {REAL(ageing.jumps_per_year, "2.5", 0, 100), .help = "Rate of each offset's jumps [jumps]"},
    {REAL(ageing.jump_mv, "6", 0, 100), .help = "Their rms size [jumps]"},
    {REAL(ageing.transient_db, "0.02", 0, 0.5),
     .help = "Rise of the front ends' loss after run.start [ageing]"},
    {REAL(ageing.transient_days, "60", 0.01, 1e4), .help = "Its time constant [ageing]"},
    {REAL(ageing.ripple_db, "0.002", 0, 0.05),
     .help = "Median amplitude of the seasonal ripple in a LICEF's loss [ageing]"},
    {REAL(ageing.nir_ripple_db, "0.01", 0, 0.05), .help = "The same for a NIR [ageing]"},
    {REAL(ageing.nir_sky_db, "0", -0.1, 0.1),
     .help = "Median change of a NIR's loss while it is turned to the cold sky [ageing]"},
    {REAL(ageing.injection_per_year, "0.001", 0, 0.02),
     .help = "Spread of the relative drift of the NIRs' antenna injection [ageing]"},
    {0},
};

const mira_section mira_ageing_section = {.params = params};
