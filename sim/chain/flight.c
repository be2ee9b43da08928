/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/chain/flight.h"

#include <string.h>

#include "instrument/instrument.h"
#include "orbit/orbit.h"
#include "sim/chain/observer.h"

struct mira_flight {
    mira_pool pool;
    const mira_config *config;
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
    mira_frame *truth;
};

static bool build_instrument(mira_flight *flight, const mira_log *log, mira_error *err)
{
    const mira_config *config = flight->config;
    const mira_timeline_run run = {.start_utc_s = config->run.start_utc_s,
                                   .snapshot_s = config->instrument.integration_s,
                                   .n_frames = config->run.snapshots / MIRA_SNAPSHOTS_PER_FRAME,
                                   .full = config->run.mode == MIRA_MODE_FULL};
    flight->hardware =
        mira_hardware_create(&config->instrument, config->run.seed, config->run.trial, log, err);
    flight->known = flight->hardware ? mira_hardware_characterise(flight->hardware, err) : NULL;
    flight->instrument = flight->known ? mira_instrument_create(flight->hardware, err) : NULL;
    flight->timeline = flight->instrument
                           ? mira_timeline_create(&config->calibration, &run, flight->known, err)
                           : NULL;
    if (!flight->timeline)
        return false;
    flight->per_frame = mira_readouts_per_frame(flight->known->layout, run.full);
    flight->record = (mira_record){
        .known = flight->known,
        .full = run.full,
        .n_frames = run.n_frames,
        .n_events = mira_timeline_events(flight->timeline),
        .n_readouts =
            mira_timeline_event_slots(flight->timeline) + run.n_frames * flight->per_frame,
        .max_event_readouts = mira_timeline_max_event_slots(flight->timeline),
        .first_utc_s = mira_timeline_snapshot_utc_s(flight->timeline, 0),
        .last_utc_s = mira_timeline_snapshot_utc_s(flight->timeline, config->run.snapshots - 1)};
    return true;
}

static bool build_world(mira_flight *flight, const mira_log *log, mira_error *err)
{
    const mira_config *config = flight->config;
    const mira_orbit_run orbit_run = {
        .first_utc_s = config->run.start_utc_s,
        .last_utc_s = flight->record.last_utc_s,
        .pointing_errors = mira_errors_have(&flight->hardware->errors, MIRA_ERROR_POINTING),
        .seed = config->run.seed,
        .trial = mira_errors_trial(&flight->hardware->errors, MIRA_ERROR_POINTING)};
    const mira_scene_run scene_run = {.first_utc_s = flight->record.first_utc_s,
                                      .last_utc_s = flight->record.last_utc_s,
                                      .antenna_exponent = config->instrument.antenna.exponent,
                                      .bandwidth_hz = flight->known->design.bandwidth_hz};
    flight->attitude =
        config->scene.kind == MIRA_SCENE_SKY ? MIRA_ATTITUDE_SKY : MIRA_ATTITUDE_EARTH;
    flight->orbit = mira_orbit_create(&config->orbit, &orbit_run, log, err);
    flight->scene = flight->orbit ? mira_scene_create(&config->scene, &scene_run, log, err) : NULL;
    flight->cold_sky =
        flight->scene ? mira_scene_create_cold_sky(&config->scene, &scene_run, err) : NULL;
    return flight->cold_sky;
}

static bool build_observer(mira_flight *flight, mira_error *err)
{
    const mira_layout *layout = flight->known->layout;
    flight->star = mira_star_create(layout, err);
    if (!flight->star)
        return false;
    const int per_period =
        flight->config->run.truth_oversampling * mira_image_least_per_period(flight->star);
    flight->observer =
        mira_observer_create(mira_instrument_aperture(flight->instrument), flight->star, per_period,
                             mira_scene_max_sources(flight->scene), err);
    flight->slots = mira_pool_take(
        &flight->pool, MIRA_LANES * flight->per_frame + flight->record.max_event_readouts,
        sizeof(mira_slot));
    flight->wanted = mira_pool_take(&flight->pool, mira_layout_visibilities(layout), sizeof(bool));
    flight->truth = mira_frames_take(&flight->pool, layout, flight->star->n_points, 0, MIRA_LANES);
    return flight->observer && mira_pool_check(&flight->pool, "the simulation", err);
}

mira_flight *mira_flight_create(const mira_config *config, const mira_log *log, mira_timing *timing,
                                mira_error *err)
{
    mira_flight *flight = mira_pool_object(sizeof *flight, "the simulation", err);
    if (!flight)
        return NULL;
    flight->config = config;
    flight->timing = timing;
    if (build_instrument(flight, log, err) && build_world(flight, log, err) &&
        build_observer(flight, err))
        return flight;
    mira_flight_destroy(flight);
    return NULL;
}

void mira_flight_destroy(mira_flight *flight)
{
    if (!flight)
        return;
    mira_observer_destroy(flight->observer);
    mira_star_destroy(flight->star);
    mira_scene_destroy(flight->cold_sky);
    mira_scene_destroy(flight->scene);
    mira_orbit_destroy(flight->orbit);
    mira_timeline_destroy(flight->timeline);
    mira_instrument_destroy(flight->instrument);
    mira_characterisation_destroy(flight->known);
    mira_hardware_destroy(flight->hardware);
    mira_pool_release(&flight->pool);
}

/* The readouts of an event that share one view. What leaks in from the antennas hardly matters, so
 * the view is held at the nearest science snapshot, a time that any ephemeris must cover. */
static void measure_view(mira_flight *flight, bool sky_view, double view_utc_s, int n_slots,
                         mira_readout *readouts)
{
    const mira_attitude attitude = sky_view ? MIRA_ATTITUDE_SKY : flight->attitude;
    int first = 0;
    while (first < n_slots && flight->slots[first].command.sky_view != sky_view)
        first++;
    if (first == n_slots)
        return;
    mira_look look = {.pose = mira_orbit_true_pose(flight->orbit, view_utc_s, attitude)};
    if (sky_view) /* the processor will look up the sky for the first readout's time */
        look.pose.utc_s = flight->slots[first].utc_s;
    const mira_pose known_pose = mira_orbit_known_pose(flight->orbit, view_utc_s, attitude);
    double complex *visibility_k =
        mira_observer_see(flight->observer, sky_view ? flight->cold_sky : flight->scene, &look, 1,
                          NULL, flight->timing);

    /* The receivers' temperature moves through a long event, so each readout gets its own copy. */
    const size_t size = mira_layout_visibilities(flight->known->layout);
    const int n_workers =
        omp_get_max_threads() < MIRA_LANES ? omp_get_max_threads() : MIRA_LANES - 1;
#pragma omp parallel for schedule(dynamic) num_threads(n_workers)
    for (int i = first; i < n_slots; i++) {
        const mira_slot *slot = &flight->slots[i];
        if (slot->command.sky_view != sky_view)
            continue;
        double complex *copy = memcpy(visibility_k + (omp_get_thread_num() + 1) * size,
                                      visibility_k, size * sizeof *copy);
        mira_instrument_subtract_receivers(flight->instrument, slot->utc_s,
                                           mira_observer_flat(flight->observer), copy);
        mira_instrument_measure(flight->instrument, slot, copy, &readouts[i]);
        readouts[i].pose = known_pose;
        readouts[i].pose.utc_s = slot->utc_s;
    }
    mira_timing_book(flight->timing, MIRA_TIME_INSTRUMENT);
}

static bool read_event(void *self, int event, mira_readout *readouts, int *n_readouts,
                       mira_error *err)
{
    mira_flight *flight = self;
    const int next =
        MIRA_SNAPSHOTS_PER_FRAME * mira_timeline_frames_before(flight->timeline, event);
    const double view_utc_s = next < flight->config->run.snapshots
                                  ? mira_timeline_snapshot_utc_s(flight->timeline, next)
                                  : flight->record.last_utc_s;
    if (!mira_scene_prepare(flight->scene, view_utc_s, err))
        return false;
    *n_readouts = mira_timeline_event(flight->timeline, event, flight->slots);
    measure_view(flight, true, view_utc_s, *n_readouts, readouts);
    measure_view(flight, false, view_utc_s, *n_readouts, readouts);
    return true;
}

static void keep_truth(const mira_flight *flight, int snapshot, const double complex *visibility_k,
                       mira_frame *truth)
{
    const mira_layout *layout = flight->known->layout;
    for (int product = 0; product < MIRA_PRODUCTS; product++) {
        if (truth->snapshot_of[product] != snapshot)
            continue;
        const size_t first = (size_t)product * layout->n_entries;
        memcpy(truth->visibility_k + first, visibility_k + first,
               layout->n_entries * sizeof *visibility_k);
        if (product < MIRA_POLS)
            mira_instrument_true_calibration(flight->instrument, truth->pose[snapshot].utc_s,
                                             product, visibility_k,
                                             truth->system_k + product * layout->n_antennas,
                                             truth->gain + product * layout->n_baselines);
    }
}

/* The first or the second snapshot of every frame in the batch. */
static void measure_snapshots(mira_flight *flight, int snapshot, int n_frames,
                              mira_readout *readouts)
{
    const size_t size = mira_layout_visibilities(flight->known->layout);
    const int from = snapshot ? flight->per_frame - 1 : 0, to = flight->per_frame - 1 + snapshot;
    mira_look looks[MIRA_LANES] = {0};
    memset(flight->wanted, 0, size * sizeof *flight->wanted);
    for (int lane = 0; lane < n_frames; lane++) {
        const mira_slot *slots = flight->slots + lane * flight->per_frame;
        mira_frame *truth = &flight->truth[lane];
        looks[lane].pose = truth->pose[snapshot] =
            mira_orbit_true_pose(flight->orbit, slots[from].utc_s, flight->attitude);
        for (mira_plane plane = 0; plane < MIRA_PLANES; plane++)
            if (mira_frame_snapshot_of_plane(truth, plane) == snapshot)
                looks[lane].reference[plane] = truth->components[plane];
        for (int i = from; lane < 2 && i < to; i++) /* the switching repeats every two frames */
            mira_instrument_mark_wanted(flight->instrument, &slots[i].command, flight->wanted);
    }
    double complex *visibility_k = mira_observer_see(flight->observer, flight->scene, looks,
                                                     n_frames, flight->wanted, flight->timing);

#pragma omp parallel for schedule(dynamic)
    for (int lane = 0; lane < n_frames; lane++) {
        const double utc_s = looks[lane].pose.utc_s;
        double complex *seen_k = visibility_k + lane * size;
        mira_instrument_subtract_receivers(flight->instrument, utc_s,
                                           mira_observer_flat(flight->observer), seen_k);
        keep_truth(flight, snapshot, seen_k, &flight->truth[lane]);
        for (int i = lane * flight->per_frame + from; i < lane * flight->per_frame + to; i++) {
            mira_instrument_measure(flight->instrument, &flight->slots[i], seen_k, &readouts[i]);
            readouts[i].pose = mira_orbit_known_pose(flight->orbit, utc_s, flight->attitude);
        }
    }
    mira_timing_book(flight->timing, MIRA_TIME_INSTRUMENT);
}

static bool read_frames(void *self, int first, int n_frames, mira_readout *readouts,
                        mira_error *err)
{
    mira_flight *flight = self;
    for (int lane = 0; lane < n_frames; lane++) {
        mira_slot *slots = flight->slots + lane * flight->per_frame;
        mira_timeline_frame(flight->timeline, first + lane, slots);
        mira_frame_assign_products(&flight->truth[lane], &slots->command);
    }
    if (!mira_scene_prepare(flight->scene, flight->slots->utc_s, err))
        return false;
    for (int snapshot = 0; snapshot < MIRA_SNAPSHOTS_PER_FRAME; snapshot++)
        measure_snapshots(flight, snapshot, n_frames, readouts);
    return true;
}

static int frames_before(const void *self, int event)
{
    return mira_timeline_frames_before(((const mira_flight *)self)->timeline, event);
}

mira_record mira_flight_record(mira_flight *flight)
{
    mira_record record = flight->record;
    record.self = flight;
    record.frames_before = frames_before;
    record.read_event = read_event;
    record.read_frames = read_frames;
    return record;
}

mira_truth mira_flight_truth(const mira_flight *flight)
{
    return (mira_truth){
        .layout = flight->known->layout,
        .full = flight->record.full,
        .n_frames = flight->record.n_frames,
        .last_utc_s = flight->record.last_utc_s,
        .enclosed = flight->config->scene.kind == MIRA_SCENE_UNIFORM,
        .view = mira_orbit_known_pose(flight->orbit, flight->record.first_utc_s, flight->attitude)};
}

const mira_frame *mira_flight_true_frames(const mira_flight *flight)
{
    return flight->truth;
}
