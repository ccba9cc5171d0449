/* The layer under those faces of a solid that have one fill. */
#ifndef TOOLS_SHAPE_LAYER_HPP
#define TOOLS_SHAPE_LAYER_HPP

#include <TopoDS_Edge.hxx>

#include "partition.hpp"

/* An edge between two faces. The normals point outward, and are those at the edge's start. */
struct Joint {
    TopoDS_Edge edge;
    int faces[2];
    gp_Pnt start;
    gp_Vec normals[2];
    bool concave; /* anywhere */
};

struct Layer {
    const Solid &solid;
    const std::vector<int> &fills; /* by face */
    int fill;
    double thickness;

    bool covers(size_t face) const { return fills[face] == fill; }
    std::vector<Joint> joints() const;
    /* Whether the layer must go round the edge. It may end square at an open face, but between two layers the
     * lattice would then reach the boundary. */
    bool goes_round(const Joint &joint) const {
        int a = joint.faces[0], b = joint.faces[1];
        return (covers(a) || covers(b)) && fills[a] && fills[b] && joint.concave;
    }
};

/* Open CASCADE's offset of the whole boundary. Concave edges get a mitre, or are rounded. */
Filler layer_by_hollowing(const Layer &layer, bool rounded, const Message_ProgressRange &progress);
/* The same with mitres, where the other faces are offset by nothing. It intersects every face with every
 * other, which is affordable only for a polyhedron. */
Filler layer_by_shrinking(const Layer &layer, const Message_ProgressRange &progress);
/* A solid under each face, and round each concave edge and corner. These may overlap and stick out, so thin
 * walls and small fillets do no harm. With `boxed`, a face of revolution counts as its whole box in (u, v).
 */
Filler layer_by_slabs(const Layer &layer, bool boxed, const Message_ProgressRange &progress);

/* Refuses the partition of the solid by this layer alone unless, at every sample, it is as thick as asked. */
void verify_layer(const Layer &layer, const Solid &zoned);

#endif
