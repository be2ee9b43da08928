/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_FILES_FRAMES_H
#define MIRA_SIM_FILES_FRAMES_H

/* What L1, truth and result files share: variables with one row for each frame. */

#include "inversion/frame.h"
#include "sim/config/config.h"
#include "sim/files/variable.h"

extern const char *const mira_plane_names[MIRA_PLANES];
extern const char *const mira_product_names[MIRA_PRODUCTS];

/* A new file that carries the config: all of it, or what the processor may know. */
mira_file *mira_file_create_with(const char *path, const char *product, const char *title,
                                 const mira_config *config, unsigned config_view, mira_error *err);

/* Lays the config that a file carries, if it has one, over `config`. */
bool mira_file_get_config(mira_file *file, mira_config *config, mira_error *err);

/* The dimensions frame, pol and product, and those of array.h. */
void mira_file_put_frame_dimensions(mira_file *file, int n_frames, bool full);

/* The dimension region, of a file that has pol. */
void mira_file_put_regions(mira_file *file);

/* The dimension pixel, with xi and eta. */
void mira_file_pixels(mira_file *file, const mira_vec2 *direction, int n_pixels);

/* Poses along `dimensions`, whose first has the index `row` unless that is MIRA_NONE. Each
 * variable's name starts with `prefix`. */
void mira_file_poses(mira_file *file, const char *prefix, const char *dimensions, long row,
                     const mira_pose *first, size_t stride);

/* time(frame), and the time and pose of each snapshot and which of them each pol comes from. */
void mira_file_frame_times(mira_file *file, int row, const mira_frame *frame);

/* <name>_re and <name>_im, by baseline, and <name>_zero_re and _im, by antenna. */
void mira_file_visibilities(mira_file *file, const char *name, const mira_layout *layout,
                            int n_products, int row, const double complex *visibility_k);

/* system_temperature and baseline_gain. */
void mira_file_calibration(mira_file *file, int row, const mira_frame *frame);

/* nir_overloaded */
void mira_file_overloaded(mira_file *file, int row, const mira_frame *frame);

/* A brightness variable by frame, pol and pixel. */
void mira_file_image(mira_file *file, const char *name, const char *meaning, int row, int plane,
                     const float *tb_k);

#endif
