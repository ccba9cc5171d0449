/* Vertices, edges and faces as entities, sharing every point that they have in common. */
#ifndef STEP_FACES_H
#define STEP_FACES_H

#include "brep/face.h"
#include "step/part21.h"
#include "stream/model.h"

typedef struct FaceWriter FaceWriter;

FaceWriter *faces_open(Part21 *file, const Model *model);
void faces_add_vertex(FaceWriter *writer, const Vertex *vertex);
/* Writes the face with its edges. With `flipped` it looks the other way. */
Ref faces_add(FaceWriter *writer, const Face *face, bool flipped);
/* The largest distance found between a vertex and the end of its edge, in mm. */
double faces_vertex_gap(const FaceWriter *writer);
void faces_close(FaceWriter *writer);

#endif
