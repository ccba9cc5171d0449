// A periodic tetrahedral mesh of a box of whole cells, for homogenisation by finite elements:
//
//   tpms2step gyroid --cell-size 10 --thickness 1 -o cell.step
//   gmsh -3 periodic.geo -setstring part "$PWD/cell.step" -setnumber size 0.6 -o cell.msh
//
// Each face on a far side of the box takes the mesh of its translate on the near side, so their nodes pair up.
// The mesh has the groups "solid" and "x0", "x1", "y0", "y1", "z0", "z1".
// A Gmsh that was built without ANN, as in Debian, warns of that for each pair; the mesh is periodic all the same.
SetFactory("OpenCASCADE");
DefineConstant[part = "cell.step", size = 0.6]; // the STEP file, and the largest element in mm

solids() = ShapeFromFile(Str(part));
Physical Volume("solid") = Volume{:};
Mesh.MeshSizeMax = size;

// The box, from the vertices. Boxes of curved faces are only estimates.
points() = Point{:};
For axis In {0:2}
  low[axis] = 1e300;
  high[axis] = -1e300;
EndFor
For k In {0:#points() - 1}
  p() = Point{points(k)};
  For axis In {0:2}
    low[axis] = Min(low[axis], p(axis));
    high[axis] = Max(high[axis], p(axis));
  EndFor
EndFor
close = 1e-6 * (high[0] - low[0]);

// For each face: the number, mean and spread of its vertices, and the side of the box that holds it, or -1.
faces() = Surface{:};
For f In {0:#faces() - 1}
  corners() = PointsOf{Surface{faces(f)};};
  count[f] = #corners();
  side[f] = -1;
  box() = BoundingBox Surface{faces(f)};
  variance = 0;
  For axis In {0:2}
    sum = 0;
    squares = 0;
    For k In {0:count[f] - 1}
      p() = Point{corners(k)};
      sum += p(axis);
      squares += p(axis)^2;
    EndFor
    mean[3 * f + axis] = sum / count[f];
    variance += squares / count[f] - mean[3 * f + axis]^2;
    If (box(axis + 3) - box(axis) < 10 * close)
      If (Abs(sum / count[f] - low[axis]) < close)
        side[f] = 2 * axis;
      ElseIf (Abs(sum / count[f] - high[axis]) < close)
        side[f] = 2 * axis + 1;
      EndIf
    EndIf
  EndFor
  spread[f] = Sqrt(Abs(variance));
EndFor

For axis In {0:2}
  step() = {0, 0, 0};
  step(axis) = high[axis] - low[axis];
  near() = {};
  far() = {};
  For f In {0:#faces() - 1}
    If (side[f] == 2 * axis)
      near() += f;
    ElseIf (side[f] == 2 * axis + 1)
      far() += f;
    EndIf
  EndFor
  paired = 0;
  For i In {0:#far() - 1}
    For j In {0:#near() - 1}
      f = far(i);
      g = near(j);
      apart = Abs(count[f] - count[g]) + Abs(spread[f] - spread[g]);
      For k In {0:2}
        apart += Abs(mean[3 * f + k] - mean[3 * g + k] - step(k));
      EndFor
      If (apart < close)
        Periodic Surface{faces(f)} = {faces(g)} Translate{step(0), step(1), step(2)};
        paired += 1;
      EndIf
    EndFor
  EndFor
  If (paired == 0 || paired != #near() || paired != #far())
    Error("Opposite sides differ: the part is not a box of whole cells");
    Abort;
  EndIf
  letter = StrSub("xyz", axis, 1);
  Physical Surface(StrCat(letter, "0")) = {faces({near()})};
  Physical Surface(StrCat(letter, "1")) = {faces({far()})};
EndFor
