/* What the name of an output file promises. */
#ifndef CLI_SUFFIX_H
#define CLI_SUFFIX_H

/* The end of the path after the dot that starts a format's suffix, ours or not, with any ".gz". NULL if there
 * is none, as in "part", "part_0.5" and "part.v2". */
const char *suffix_of(const char *path);
/* Warns if the path, which may be NULL, has the suffix of a known format that this stage does not write. */
void suffix_warn(const char *program, const char *path);

#endif
