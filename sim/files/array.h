/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_FILES_ARRAY_H
#define MIRA_SIM_FILES_ARRAY_H

/* The antenna array in a file: its layout, and its characterisation. */

#include "core/record/characterisation.h"
#include "sim/files/file.h"

/* The layout, with the baselines and channels that follow from it. */
void mira_file_put_layout(mira_file *file, const mira_layout *layout);
mira_layout *mira_file_get_layout(mira_file *file, mira_error *err);

/* The names and antennas along the dimension `channel`. */
void mira_file_put_channels(mira_file *file, const mira_layout *layout);

/* The characterisation, layout included. */
void mira_file_put_characterisation(mira_file *file, const mira_characterisation *known);
mira_characterisation *mira_file_get_characterisation(mira_file *file, mira_error *err);

/* The dimensions `complex` (real and imaginary parts) and `port` (x and y). */
void mira_file_common_dimensions(mira_file *file);

#endif
