/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_MISSION_H
#define MIRA_SIM_CONFIG_MISSION_H

/* The mission.* keys: a run of years, as short science windows between calibration events. */

#include <stdbool.h>

typedef struct {
    double days; /* 0 for a single pass */
    bool imaging;
    int window_interval_days, window_frames;
    double longitude_deg, south_deg, north_deg;
    double offset_interval_days, sky_interval_days, injection_interval_days, dwell_s;
    struct {
        double interval_days; /* infinite for never */
        double longitude_deg, land_deg, sea_deg;
    } coast;
} mira_mission_settings;

static inline bool mira_is_mission(const mira_mission_settings *settings)
{
    return settings->days > 0.0;
}

#endif
