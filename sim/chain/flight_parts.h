/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CHAIN_FLIGHT_PARTS_H
#define MIRA_SIM_CHAIN_FLIGHT_PARTS_H

/* The inside of a flight: flight.c builds it, and flight_readouts.c flies it. */

#include "sim/chain/flight.h"
#include "sim/chain/tones.h"

struct mira_flight {
    mira_pool pool;
    const mira_config *config;
    const mira_log *log;
    mira_timing *timing;
    mira_record record;

    mira_hardware *hardware;
    mira_characterisation *known;
    mira_instrument *instrument;
    mira_timeline *timeline;
    mira_orbit *orbit;
    mira_attitude attitude;
    mira_scene *scene, *cold_sky;
    mira_star *star;
    mira_observer *observer;

    int per_frame; /* readouts */
    mira_slot *slots;
    bool *wanted;
    mira_frame *others; /* see mira_truth_average; NULL unless the layout is simultaneous */
    mira_frame *truth;

    mira_motion motion;
    double complex *moving_k; /* [lane][product][entry]; NULL without run.motion */

    mira_tones *tones;                  /* NULL unless the correlator is bit-true */
    double samples_done, samples_total; /* of all that is made bit by bit */
};

/* Whether an event's readouts are made bit by bit. */
static inline bool mira_flight_event_is_bit_true(const mira_flight *flight, int event)
{
    return flight->tones && (flight->config->instrument.bit_true_long_calibration ||
                             !mira_timeline_event_is_long(flight->timeline, event));
}

#endif
