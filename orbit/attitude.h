/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_ORBIT_ATTITUDE_H
#define MIRA_ORBIT_ATTITUDE_H

/* How the array points. Each function sets the axes of a pose whose time and state are filled. */

#include "core/base/random.h"
#include "core/record/pose.h"
#include "orbit/settings.h"

void mira_attitude_steer(const mira_attitude_law *law, mira_pose *pose);

/* Boresight at the geodetic zenith, and eta along the inertial velocity. */
void mira_attitude_face_sky(mira_pose *pose);

/* Turns the axes by a bias, fixed for the stream, plus a jitter that is smooth in time. */
void mira_attitude_disturb(const mira_pointing_settings *pointing, mira_random stream,
                           mira_pose *pose);

#endif
