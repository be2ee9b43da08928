/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_FILES_RESULT_GROUND_H
#define MIRA_SIM_FILES_RESULT_GROUND_H

/* The result file's scores on the ground. Maps are streamed; the rest is written at the end. */

#include "sim/files/file.h"
#include "sim/score/ground.h"

/* The file is NULL if only the summary is wanted. */
typedef struct {
    mira_file *file;
    mira_ground_score *score;
    size_t n_points, n_blocks; /* written so far */
} mira_ground_result;

void mira_ground_result_start(const mira_ground_result *result);

/* Scores the processor's next lines. */
bool mira_ground_result_add(mira_ground_result *result, mira_dwells lines, mira_error *err);

mira_ground_summary mira_ground_result_finish(mira_ground_result *result);

#endif
