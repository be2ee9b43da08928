/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_STUDY_LEDGER_H
#define MIRA_SIM_STUDY_LEDGER_H

/* Which trials of a plan are finished, and where in which journal each lies. The trials themselves
 * stay on the disk. */

#include "sim/study/journal.h"
#include "sim/study/trial.h"

typedef struct {
    int64_t offset; /* 0 until the task is finished */
    int journal;
    int twin; /* another journal that has it too, or MIRA_NONE */
} mira_ledger_entry;

/* The public members are read-only. */
typedef struct {
    mira_pool pool;
    const mira_plan *plan;
    mira_ledger_entry *entries; /* [task] */
    int n_finished, n_failed;
    int first_failed;       /* a task */
    int n_planes, n_pixels; /* the most that any trial has */
    bool has_ground;        /* any trial */
    int n_journals;
    mira_journal **journals;
    mira_journal_record record;
} mira_ledger;

/* Borrows the plan. */
mira_ledger *mira_ledger_create(const mira_plan *plan, int max_journals, mira_error *err);
void mira_ledger_destroy(mira_ledger *ledger);

/* Enters the journal's trials, provided that its heading is `identity`. The ledger owns the journal
 * from here on, whatever this returns. */
bool mira_ledger_take(mira_ledger *ledger, mira_journal *journal, const char *identity,
                      const mira_log *log, mira_error *err);

/* Writes it to the first journal. */
bool mira_ledger_add(mira_ledger *ledger, const mira_trial *trial, mira_error *err);

/* Refuses, and names them, if any trials are missing or in two journals. */
bool mira_ledger_check_whole(const mira_ledger *ledger, mira_error *err);

/* A finished trial; it lasts until the next call. */
const mira_trial *mira_ledger_get(mira_ledger *ledger, int point, int trial, mira_error *err);

#endif
