/* Makes closed solids of what a file holds. */
#ifndef TOOLS_SHAPE_SHELLS_HPP
#define TOOLS_SHAPE_SHELLS_HPP

#include <functional>

#include <TopTools_DataMapOfShapeShape.hxx>

#include "solid.hpp"

/* Sews loose faces, and turns solids that are inside out. What stays open is refused if it is `needed` or if
 * there is nothing else, and otherwise left out. All of this is reported under the name. */
class Closure {
  public:
    std::vector<TopoDS_Solid> solids;

    Closure(const TopoDS_Shape &shape, const char *name,
            const std::function<bool(const TopoDS_Shape &)> &needed);
    /* The face of the shape from which a solid's face was made. */
    TopoDS_Shape source(const TopoDS_Shape &face) const {
        return sources.IsBound(face) ? sources(face) : face;
    }

  private:
    TopTools_DataMapOfShapeShape sources;

    TopoDS_Shape sew(const std::vector<TopoDS_Shape> &faces);
    void nest(const std::vector<TopoDS_Shape> &shells);
};

#endif
