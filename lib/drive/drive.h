/* tpms2step: from its command line to one job, or to a batch. */
#ifndef DRIVE_DRIVE_H
#define DRIVE_DRIVE_H

#include "cli/cli.h"

bool drive(const Cli *cli, Error *error);

#endif
