/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/chain/ground_segment.h"

#include "core/base/simd.h"
#include "sim/files/corrections.h"

typedef struct {
    mira_processor *processor;
    const mira_frame_sink *sink;
    mira_timing *timing;
    mira_frame *frames;
} segment;

mira_processor *mira_ground_segment_open(const mira_config *config, const mira_record *record,
                                         const mira_log *log, mira_error *err)
{
    const mira_processor_inputs inputs = {.settings = &config->processor,
                                          .auxiliary = &config->auxiliary,
                                          .known = record->known,
                                          .first_utc_s = record->first_utc_s,
                                          .last_utc_s = record->last_utc_s,
                                          .full = record->full,
                                          .log = log};
    mira_processor *processor = mira_processor_create(&inputs, err);
    const char *ocean_target = config->processor.corrections.ocean_target.file;
    if (!processor || !*ocean_target ||
        mira_ocean_target_read(mira_processor_ocean_target(processor), ocean_target,
                               config->processor.imaging.window, err))
        return processor;
    mira_processor_destroy(processor);
    return NULL;
}

static bool booked(const segment *s, mira_timed_stage stage, bool ok)
{
    mira_timing_book(s->timing, stage);
    return ok;
}

static bool take_event(void *self, int event, const mira_readout *readouts, int n_readouts,
                       mira_error *err)
{
    const segment *s = self;
    return booked(s, event ? MIRA_TIME_CALIBRATION : MIRA_TIME_SETUP,
                  mira_processor_take_event(s->processor, readouts, n_readouts, err));
}

static bool take_frames(void *self, int first, int n_frames, const mira_readout *readouts,
                        mira_error *err)
{
    const segment *s = self;
    return booked(s, MIRA_TIME_CALIBRATION,
                  mira_processor_calibrate(s->processor, readouts, n_frames, s->frames, err)) &&
           booked(s, MIRA_TIME_SETUP, mira_processor_prepare(s->processor, s->frames, err)) &&
           booked(s, MIRA_TIME_IMAGING,
                  mira_processor_reconstruct(s->processor, s->frames, n_frames, err)) &&
           booked(s, MIRA_TIME_OUTPUT,
                  s->sink->take(s->sink->self, first, n_frames, s->frames, err));
}

bool mira_ground_segment_process(mira_processor *processor, const mira_record *record,
                                 const mira_frame_sink *sink, const mira_log *log,
                                 mira_timing *timing, mira_error *err)
{
    const mira_image *image = mira_processor_image(processor);
    mira_pool pool = {0};
    segment s = {processor, sink, timing,
                 mira_frames_take(&pool, record->known->layout, image->star->n_points,
                                  image->n_pixels, MIRA_LANES)};
    const mira_record_reader reader = {&s, take_event, take_frames, .events_ahead = true};
    mira_timing_book(timing, MIRA_TIME_SETUP);
    const bool ok =
        mira_pool_check(&pool, "the frames", err) && mira_record_walk(record, &reader, log, err);
    mira_pool_release(&pool);
    return ok;
}
