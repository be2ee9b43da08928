/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CHAIN_GROUND_SEGMENT_H
#define MIRA_SIM_CHAIN_GROUND_SEGMENT_H

/* The processor at work on a whole record. */

#include "sim/chain/record.h"
#include "sim/chain/timing.h"
#include "sim/config/config.h"

/* Takes each batch of finished frames, in order. */
typedef struct {
    void *self;
    bool (*take)(void *self, int first, int n_frames, const mira_frame *frames, mira_error *err);
} mira_frame_sink;

/* Of the config, it reads only what the processor may know. Borrows all its arguments. */
mira_processor *mira_ground_segment_open(const mira_config *config, const mira_record *record,
                                         const mira_log *log, mira_error *err);

/* Calibrates and images every frame. The timing may be NULL. */
bool mira_ground_segment_process(mira_processor *processor, const mira_record *record,
                                 const mira_frame_sink *sink, const mira_log *log,
                                 mira_timing *timing, mira_error *err);

#endif
