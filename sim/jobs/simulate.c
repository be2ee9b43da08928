/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/jobs.h"

#include "core/base/threads.h"
#include "sim/chain/flight.h"
#include "sim/files/level0.h"
#include "sim/files/truth.h"

typedef struct {
    mira_flight *flight;
    int per_frame;
    mira_level0 *level0;
    mira_truth_file *truth;
} simulation;

static bool write_event(void *self, int event, const mira_readout *readouts, int n_readouts,
                        mira_error *err)
{
    return mira_level0_append(((simulation *)self)->level0, event, readouts, n_readouts, err);
}

static bool write_frames(void *self, int first, int n_frames, const mira_readout *readouts,
                         mira_error *err)
{
    const simulation *s = self;
    for (int i = 0; i < n_frames; i++)
        mira_truth_file_frame(s->truth, first + i, &mira_flight_true_frames(s->flight)[i]);
    return mira_file_check(s->truth->file, err) &&
           mira_level0_append(s->level0, MIRA_NONE, readouts, n_frames * s->per_frame, err);
}

static bool simulate(simulation *s, const mira_config *config, const char *level0_path,
                     const char *truth_path, const mira_log *log, mira_error *err)
{
    const mira_record record = mira_flight_record(s->flight);
    const mira_truth truth = mira_flight_truth(s->flight);
    s->per_frame = mira_readouts_per_frame(truth.layout, record.full);
    s->level0 = mira_level0_create(level0_path, config, &record, err);
    s->truth = s->level0 ? mira_truth_file_create(truth_path, config, &truth, err) : NULL;
    if (!s->truth ||
        !mira_record_walk(&record, &(mira_record_reader){s, write_event, write_frames, false}, log,
                          err))
        return false;
    mira_file *level0 = mira_level0_file(s->level0);
    return mira_file_finish(level0, err) && mira_file_commit(s->truth->file, err) &&
           mira_file_commit(level0, err);
}

bool mira_simulate(const mira_config *config, const char *level0_path, const char *truth_path,
                   const mira_log *log, mira_error *err)
{
    mira_threads_claim();
    simulation s = {.flight = mira_flight_create(config, log, NULL, err)};
    const bool ok = s.flight && simulate(&s, config, level0_path, truth_path, log, err);
    mira_truth_file_destroy(s.truth);
    mira_level0_destroy(s.level0);
    mira_flight_destroy(s.flight);
    return ok;
}
