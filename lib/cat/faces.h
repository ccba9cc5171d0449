/* The table of a B-rep's faces. */
#ifndef CAT_FACES_H
#define CAT_FACES_H

#include "cat/sheet.h"
#include "stream/stream.h"

#define FACES_HEADER                                                                                         \
    "face,body,shell,role,patch,wall,surface,degree_u,degree_v,control_points,loops,edges,area"

bool write_faces(StreamReader *reader, Sheet *sheet);

#endif
