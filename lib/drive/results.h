/* results.csv: each job's status, parameters and measures. */
#ifndef DRIVE_RESULTS_H
#define DRIVE_RESULTS_H

#include "drive/ledger.h"

#define RESULTS_FILE "results.csv"

/* Lists the rows that any shard has run, in their order, and then the files that other tables have made. */
bool results_write(const Ledger *ledger, const JobRows *rows, Error *error);

#endif
