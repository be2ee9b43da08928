/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "orbit/orbit.h"

#include "core/base/pool.h"
#include "orbit/attitude.h"
#include "orbit/sun_synchronous.h"

struct mira_orbit {
    mira_pool pool;
    mira_orbit_settings settings;
    mira_orbit_run run;
    mira_sun_synchronous sun_synchronous;
};

mira_orbit *mira_orbit_create(const mira_orbit_settings *settings, const mira_orbit_run *run,
                              const mira_log *log, mira_error *err)
{
    (void)log;
    mira_orbit *orbit = mira_pool_object(sizeof *orbit, "the orbit", err);
    if (!orbit)
        return NULL;
    orbit->settings = *settings;
    orbit->run = *run;
    if (mira_sun_synchronous_place(&settings->sun_synchronous, run->first_utc_s,
                                   &orbit->sun_synchronous, err))
        return orbit;
    mira_orbit_destroy(orbit);
    return NULL;
}

void mira_orbit_destroy(mira_orbit *orbit)
{
    if (!orbit)
        return;
    mira_pool_release(&orbit->pool);
}

mira_pose mira_orbit_known_pose(const mira_orbit *orbit, double utc_s, mira_attitude attitude)
{
    const mira_state state = mira_sun_synchronous_state(&orbit->sun_synchronous, utc_s);
    mira_pose pose = {.utc_s = utc_s,
                      .position_ecef_m = state.position_m,
                      .velocity_ecef_m_s = state.velocity_m_s};
    if (attitude == MIRA_ATTITUDE_SKY)
        mira_attitude_face_sky(&pose);
    else
        mira_attitude_steer(&orbit->settings.attitude, &pose);
    return pose;
}

mira_pose mira_orbit_true_pose(const mira_orbit *orbit, double utc_s, mira_attitude attitude)
{
    mira_pose pose = mira_orbit_known_pose(orbit, utc_s, attitude);
    if (orbit->run.pointing_errors) {
        const mira_random stream =
            mira_random_stream(orbit->run.seed, orbit->run.trial, "pointing");
        mira_attitude_disturb(&orbit->settings.pointing, stream, &pose);
    }
    return pose;
}
