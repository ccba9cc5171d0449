/* What a batch remembers: one small JSON file a job, in the hidden folder DIR/.jobs.
 *
 * A record holds "name", "parameters", "message" and perhaps "inputs" and "notes". A finished job's also
 * holds "file", "measures" and the file's "bytes", "crc32" and "modified". Records are replaced whole and
 * belong to one job each, so shards do not write over one another, and results.csv can be made from them at
 * any time. */
#ifndef DRIVE_LEDGER_H
#define DRIVE_LEDGER_H

#include "base/chars.h"
#include "drive/rows.h"

typedef struct {
    const char *folder;
    int locks; /* the file whose bytes serve as locks, or -1 */
} Ledger;

/* Makes the folder and its parents, if need be. Close the ledger also after a failure. */
bool ledger_open(Ledger *ledger, const char *folder, Error *error);
void ledger_close(Ledger *ledger);
/* Of a file in the folder. The caller frees it. */
char *ledger_path(const Ledger *ledger, const char *file);
/* The CRC-32 of any file, or -1. */
double ledger_checksum(const char *path);
/* Waits until no other process is writing the file, and keeps others waiting until the unlock or the end of
 * this process. Does nothing on a file system without locks. */
void ledger_lock(const Ledger *ledger, const char *file);
void ledger_unlock(const Ledger *ledger, const char *file);

/* The caller deletes a record. NULL if there is none, or if it speaks of a file that is gone or changed. */
cJSON *ledger_find_file(const Ledger *ledger, const char *file);
cJSON *ledger_find(const Ledger *ledger, const JobRow *row);
/* The files that have records, in the order of strcmp. */
void ledger_list(const Ledger *ledger, TextList *files);
/* Whether the record was made for the name, the parameters and the input files that the row has now. */
bool ledger_matches(const cJSON *record, const JobRow *row);

/* Gives the record the row's notes, which are no reason to run a job again. Returns whether they differed. */
bool ledger_take_notes(cJSON *record, const JobRow *row);

bool ledger_is_done(const Ledger *ledger, const JobRow *row);
bool ledger_put_done(const Ledger *ledger, const JobRow *row, const cJSON *measures, const char *message,
                     Error *error);
/* An older file of the row's name becomes FILE.stale, until the job next succeeds. */
bool ledger_put_failed(const Ledger *ledger, const JobRow *row, const char *message, Error *error);

#endif
