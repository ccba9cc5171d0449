/* The files that the rows of a batch read. */
#ifndef DRIVE_INPUTS_H
#define DRIVE_INPUTS_H

#include "drive/ledger.h"

/* Sets the rows' `inputs`, reading each file once. A row gets a fault if a file of its own cannot be read, or
 * if its output would replace a file that any row reads. */
void inputs_survey(const JobRows *rows, const Ledger *ledger);

#endif
