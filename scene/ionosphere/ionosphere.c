/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/ionosphere/ionosphere.h"

#include <string.h>

#include "core/base/pool.h"

struct mira_ionosphere {
    mira_pool pool;
};

mira_ionosphere *mira_ionosphere_create(const mira_ionosphere_settings *settings,
                                        double first_utc_s, double last_utc_s, const mira_log *log,
                                        mira_error *err)
{
    (void)first_utc_s, (void)last_utc_s;
    if (settings->model != MIRA_IONOSPHERE_NONE)
        mira_warn(log, "scene.ionosphere.model: only \"none\" exists; no Faraday rotation applies");
    return mira_pool_object(sizeof(mira_ionosphere), "the ionosphere", err);
}

void mira_ionosphere_destroy(mira_ionosphere *ionosphere)
{
    if (ionosphere)
        mira_pool_release(&ionosphere->pool);
}

mira_faraday mira_ionosphere_ray(const mira_ionosphere *ionosphere, double utc_s,
                                 mira_vec3 ground_ecef_m, mira_vec3 satellite_ecef_m)
{
    (void)ionosphere, (void)utc_s, (void)ground_ecef_m, (void)satellite_ecef_m;
    return (mira_faraday){0};
}

void mira_ionosphere_angles(const mira_ionosphere *ionosphere, const mira_pose *pose,
                            const mira_look_directions *looks, float *angle_rad)
{
    (void)ionosphere, (void)pose;
    memset(angle_rad, 0, looks->count * sizeof *angle_rad);
}
