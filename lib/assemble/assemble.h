/* Turns nets or tiles into a B-rep: tiles the block, clips or closes it, and sorts the faces into bodies. */
#ifndef ASSEMBLE_ASSEMBLE_H
#define ASSEMBLE_ASSEMBLE_H

#include "cli/block.h"
#include "stream/skin.h"

typedef struct {
    BlockOptions block;
    Skin skin;
    bool largest, instances;
} AssembleOptions;

bool assemble(StreamReader *reader, StreamWriter *writer, const AssembleOptions *options, Error *error);

#endif
