/* The options that give a shape a skin, which t2s-shape and t2s-assemble share. */
#ifndef CLI_SKIN_H
#define CLI_SKIN_H

#include "cli/cli.h"
#include "stream/skin.h"

/* --skin, --open, --open-a and --open-b */
extern const CliOption SKIN_OPTIONS[];

/* The sides point into the arguments. Only a shape can tell whether they are right; see skin_resolve. */
bool skin_options_parse(const Cli *cli, Skin *skin, Error *error);

#endif
