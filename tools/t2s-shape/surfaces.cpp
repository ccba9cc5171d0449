#include "surfaces.hpp"

#include <BRep_Tool.hxx>
#include <GeomLib_IsPlanarSurface.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Precision.hxx>

#include "knots.hpp"

extern "C" {
#include "spline/fitting.h"
}

namespace {

/* Of the minor radius: a torus that comes nearer to its axis becomes a spline. */
constexpr double AXIS_CLEARANCE = 1e-3;
/* Of a face's parameter box: the room around it, where the surface goes on. */
constexpr double MARGIN = 0.02;
enum { FIRST_DEGREE = 3, MOST_KEPT_KNOTS = 60 };

bool keeps_off_axis(const gp_Torus &torus, const ParameterBox &box) {
    bool passes_inside = PI + 2 * PI * ceil((box.low[1] - PI) / (2 * PI)) <= box.high[1];
    double least = passes_inside ? -1 : fmin(cos(box.low[1]), cos(box.high[1]));
    return torus.MajorRadius() + (least - AXIS_CLEARANCE) * torus.MinorRadius() > 0 &&
           torus.MajorRadius() > AXIS_CLEARANCE * torus.MinorRadius();
}

Frame frame_of(const gp_Ax3 &axes) {
    return {to_vec(axes.Location()), to_vec(axes.Direction().XYZ()), to_vec(axes.XDirection().XYZ())};
}

Vec3 across(Vec3 v, Vec3 axis) {
    return vec_step(v, -vec_dot(v, axis), axis);
}

/* The middle of the angles that a region covers, which may lie whole turns apart. */
double middle_angle(const Region &region, int direction) {
    double first = region[0].at(0).Coord(direction + 1), low = 0, high = 0;
    ParameterBox box(region);
    if (box.extent(direction) < 1.1 * PI)
        return box.at(direction, 0.5);
    for (const Coedge &coedge : region)
        for (const gp_Pnt2d &uv : coedge.polyline()) {
            double angle = remainder(uv.Coord(direction + 1) - first, 2 * PI);
            low = fmin(low, angle), high = fmax(high, angle);
        }
    return first + (low + high) / 2;
}

/* Of the axes at right angles to the cap's middle, takes the one whose poles are farthest from the face. */
Frame sphere_frame(Vec3 centre, const SphereCap &cap) {
    constexpr int TRIES = 12;
    gp_Ax2 axes(gp::Origin(), gp_Dir(to_point(cap.middle).XYZ()));
    Frame frame{centre, {}, vec_scale(cap.middle, -1)};
    double best = INFINITY;
    for (int k = 0; k < TRIES; k++) {
        Vec3 z = to_vec(axes.XDirection().Rotated(axes.Axis(), k * PI / TRIES).XYZ());
        double highest = 0;
        for (Vec3 direction : cap.directions)
            highest = fmax(highest, fabs(vec_dot(direction, z)));
        if (highest < best)
            best = highest, frame.z = z;
    }
    return frame;
}

/* With its origin level with `inside`, a point of the face, and its axis pointing away from the apex. */
void set_cone(const gp_Cone &cone, Vec3 inside, FaceSurface &surface) {
    Frame &frame = surface.frame = frame_of(cone.Position());
    Vec3 apex = to_vec(cone.Apex());
    double height = vec_dot(vec_sub(inside, frame.origin), frame.z);
    frame.origin = vec_step(frame.origin, height, frame.z);
    surface.radius = fabs(cone.RefRadius() + height * tan(cone.SemiAngle()));
    surface.angle = fabs(cone.SemiAngle());
    if (vec_dot(vec_sub(inside, apex), frame.z) < 0)
        frame.z = vec_scale(frame.z, -1);
}

/* (u, v) of a point along a side of the box. */
gp_Pnt2d on_side(const ParameterBox &box, int side, double t) {
    double uv[2];
    side_parameters(side, t, uv);
    return {box.at(0, uv[0]), box.at(1, uv[1])};
}

/* Whether a side of the box shrinks to a vertex of the region, and to which. */
bool find_pole(const Wireframe &wireframe, const Carrier &carrier, const Region &region,
               const ParameterBox &box, int side, gp_Pnt &pole) {
    constexpr int STEPS = 6;
    double reach = 4 * wireframe.tolerance, length = 0;
    for (const Coedge &coedge : region)
        reach = coedge.edge == NO_EDGE ? reach : fmax(reach, wireframe.edges[coedge.edge].reach);
    gp_Pnt middle = carrier.point(on_side(box, side, 0.5));
    for (int k = 0; k <= STEPS; k++)
        length = fmax(length, carrier.point(on_side(box, side, (double)k / STEPS)).Distance(middle));
    for (const Coedge &coedge : region) {
        pole = wireframe.vertices[wireframe.corners[coedge.corners[0]].vertex];
        double miss = pole.Distance(middle);
        if (fmax(miss, length) < (coedge.edge == NO_EDGE ? reach : wireframe.tolerance))
            return true;
    }
    return false;
}

/* Moves a side of the box outward, but not past a knot or the end of the surface. */
void widen(const Carrier &carrier, ParameterBox &box, int side, double margin) {
    int d = 1 - side % 2;
    bool is_high = side_level(side);
    double bounds[2][2], &end = is_high ? box.high[d] : box.low[d], outward = is_high ? margin : -margin;
    carrier.surface->Bounds(bounds[0][0], bounds[0][1], bounds[1][0], bounds[1][1]);
    double from = end - outward / 8, to = end + outward;
    std::vector<Knot> knots = surface_knots(carrier.surface, d, fmin(from, to), fmax(from, to));
    double old = std::exchange(end, to);
    for (const Knot &knot : knots)
        if (knot.continuity == 0 ? fabs(knot.at - old) < fabs(end - old) : fabs(knot.at - to) < margin / 4)
            end = knot.at;
    if (!(d ? carrier.surface->IsVPeriodic() : carrier.surface->IsUPeriodic()))
        end = clamp(end, bounds[d][0], bounds[d][1]);
}

/* Cuts the box out of a surface that is a polynomial spline already. */
bool copy_spline(const Carrier &carrier, const ParameterBox &box, Surface &out) {
    auto source = Handle(Geom_BSplineSurface)::DownCast(carrier.surface);
    if (!source || source->IsURational() || source->IsVRational() || source->UDegree() > MAX_DEGREE ||
        source->VDegree() > MAX_DEGREE)
        return false;
    auto piece = Handle(Geom_BSplineSurface)::DownCast(source->Copy());
    piece->Segment(box.low[0], box.high[0], box.low[1], box.high[1]);
    if (piece->IsUPeriodic() || piece->IsVPeriodic())
        return false;
    out = surface_make(unit_basis(piece->UDegree(), piece->UKnotSequence()),
                       unit_basis(piece->VDegree(), piece->VKnotSequence()));
    for (int i = 0; i < out.u.count; i++)
        for (int j = 0; j < out.v.count; j++)
            vec_store(out.points + 3 * (i * out.v.count + j), to_vec(piece->Pole(i + 1, j + 1)));
    if (basis_valid(&out.u) && basis_valid(&out.v))
        return true;
    surface_free(&out);
    return false;
}

/* No smoother than the carrier at its knots, so that the error falls fast. */
Basis first_basis(const Carrier &carrier, const ParameterBox &box, int d) {
    std::vector<Knot> knots = surface_knots(carrier.surface, d, box.at(d, 1e-3), box.at(d, 1 - 1e-3));
    int degree = knots.size() < 2 ? FIRST_DEGREE : FIRST_DEGREE + 2;
    std::vector<double> list(degree + 1, 0.0);
    for (size_t k = 0, stride = knots.size() / MOST_KEPT_KNOTS + 1; k < knots.size(); k += stride)
        list.insert(list.end(), stride > 1 ? 1 : std::max(1, degree - knots[k].continuity),
                    (knots[k].at - box.low[d]) / box.extent(d));
    list.insert(list.end(), degree + 1, 1.0);
    Basis view{degree, (int)list.size() - degree - 1, list.data()};
    return basis_copy(&view);
}

/* Returns the error. */
double fit_spline(const Carrier &carrier, const ParameterBox &box, double tolerance, Surface &out) {
    Fitting fit{};
    fitting_start(&fit, collocation_make(first_basis(carrier, box, 0), SAMPLING_FACE),
                  collocation_make(first_basis(carrier, box, 1), SAMPLING_FACE), 3, INFINITY);
    fit.may_be_oblong = true;
    double error = 0;
    do {
        fitting_prepare(&fit);
        for (int k = 0; k < fitting_samples(&fit); k++) {
            gp_Pnt2d uv(box.at(0, fit.u->sites[k / fit.v->count]), box.at(1, fit.v->sites[k % fit.v->count]));
            vec_store(fit.values + 3 * k, to_vec(carrier.point(uv)));
            fit.allowed[k] = tolerance;
        }
        fitting_solve(&fit, 0);
        error = fitting_error(&fit, tolerance);
        surface_free(&out);
        Surface view = fitted_surface(&fit);
        out = surface_copy(&view);
    } while (fit.worst > 1 && fitting_refine(&fit));
    fitting_free(&fit);
    return error;
}

void collapse_side(Surface &spline, int side, Vec3 pole) {
    GridSide row = grid_side(spline.u.count, spline.v.count, side);
    for (int k = 0; k < row.count; k++)
        vec_store(spline.points + 3 * (row.first + k * row.along), pole);
}

} // namespace

Carrier::Carrier(const TopoDS_Face &face, const Region &region) : surface(BRep_Tool::Surface(face)) {
    while (auto trimmed = Handle(Geom_RectangularTrimmedSurface)::DownCast(surface))
        surface = trimmed->BasisSurface();
    adaptor.Load(surface);
    GeomAbs_SurfaceType kind = adaptor.GetType();
    if (kind == GeomAbs_Plane) {
        type = SURFACE_PLANE;
        plane = adaptor.Plane();
    } else if (kind == GeomAbs_Cylinder || kind == GeomAbs_Cone || kind == GeomAbs_Sphere) {
        type = kind == GeomAbs_Cylinder ? SURFACE_CYLINDER
               : kind == GeomAbs_Cone   ? SURFACE_CONE
                                        : SURFACE_SPHERE;
    } else if (kind == GeomAbs_Torus) {
        type = keeps_off_axis(adaptor.Torus(), ParameterBox(region)) ? SURFACE_TORUS : SURFACE_SPLINE;
    } else if (GeomLib_IsPlanarSurface flat(surface, Precision::Confusion()); flat.IsPlanar()) {
        type = SURFACE_PLANE;
        plane = flat.Plan();
    }
}

gp_Vec Carrier::normal(const gp_Pnt2d &uv) const {
    gp_Pnt p;
    gp_Vec u, v;
    surface->D1(uv.X(), uv.Y(), p, u, v);
    return u.Crossed(v);
}

/* Steps ever less far towards the farthest point, which converges on the middle of the smallest cap. */
SphereCap sphere_cap(const Carrier &carrier, const Region &region) {
    constexpr int ROUNDS = 60;
    SphereCap cap{};
    Vec3 centre = to_vec(carrier.adaptor.Sphere().Location()), mean{};
    for (const Coedge &coedge : region)
        for (const gp_Pnt2d &uv : coedge.polyline())
            cap.directions.push_back(vec_unit(vec_sub(to_vec(carrier.point(uv)), centre)));
    Vec3 farthest = cap.directions[0];
    for (int round = 1; round <= ROUNDS; round++) {
        mean = vec_step(mean, 1.0 / round, vec_sub(farthest, mean));
        for (Vec3 direction : cap.directions)
            farthest = vec_dot(direction, mean) < vec_dot(farthest, mean) ? direction : farthest;
    }
    cap.middle = vec_unit(mean);
    cap.radius = acos(clamp(vec_dot(farthest, cap.middle), -1, 1));
    return cap;
}

FaceSurface elementary_surface(const Carrier &carrier, const Region &region, bool &agrees) {
    FaceSurface surface{};
    surface.type = carrier.type;
    ParameterBox box(region);
    gp_Pnt2d middle(carrier.type == SURFACE_PLANE ? box.at(0, 0.5) : middle_angle(region, 0),
                    carrier.type == SURFACE_TORUS ? middle_angle(region, 1) : box.at(1, 0.5));
    Vec3 inside = to_vec(carrier.point(middle));
    Frame &frame = surface.frame;
    if (carrier.type == SURFACE_PLANE) {
        frame = frame_of(carrier.plane.Position());
    } else if (carrier.type == SURFACE_SPHERE) {
        surface.radius = carrier.adaptor.Sphere().Radius();
        frame = sphere_frame(to_vec(carrier.adaptor.Sphere().Location()), sphere_cap(carrier, region));
    } else if (carrier.type == SURFACE_CYLINDER) {
        surface.radius = carrier.adaptor.Cylinder().Radius();
        frame = frame_of(carrier.adaptor.Cylinder().Position());
    } else if (carrier.type == SURFACE_CONE) {
        set_cone(carrier.adaptor.Cone(), inside, surface);
    } else {
        surface.radius = carrier.adaptor.Torus().MajorRadius();
        surface.minor = carrier.adaptor.Torus().MinorRadius();
        surface.angle = remainder(middle.Y(), 2 * PI);
        frame = frame_of(carrier.adaptor.Torus().Position());
    }
    if (carrier.type != SURFACE_PLANE && carrier.type != SURFACE_SPHERE)
        frame.x = vec_unit(across(across(vec_sub(frame.origin, inside), frame.z), frame.z));
    Vec3 normal = vec_sub(inside, frame.origin);
    if (carrier.type != SURFACE_SPHERE) {
        double uv[2];
        face_surface_parameters(&surface, inside, uv);
        Jet jet = face_surface_evaluate(&surface, uv[0], uv[1], 1);
        normal = vec_cross(jet.u, jet.v);
    }
    agrees = vec_dot(normal, to_vec(carrier.normal(middle).XYZ())) > 0;
    return surface;
}

SplinePatch spline_patch(const Wireframe &wireframe, const Carrier &carrier, const Region &region) {
    const ParameterBox tight(region);
    SplinePatch patch{tight, {}, {}};
    gp_Pnt poles[4];
    for (int side = 0; side < 4; side++) {
        patch.poles[side] = find_pole(wireframe, carrier, region, tight, side, poles[side]);
        widen(carrier, patch.box, side, patch.poles[side] ? 0 : MARGIN * tight.extent(1 - side % 2));
    }
    /* The limits of a fit may leave it short of the tolerance, which is far below what a part needs. */
    if (!copy_spline(carrier, patch.box, patch.spline) &&
        !(fit_spline(carrier, patch.box, wireframe.tolerance, patch.spline) < 30 * wireframe.tolerance)) {
        surface_free(&patch.spline);
        throw Refusal{"has a face too rough for a polynomial spline near " +
                      place_text(carrier.point(region[0].at(0)))};
    }
    for (int side = 0; side < 4; side++)
        if (patch.poles[side])
            collapse_side(patch.spline, side, to_vec(poles[side]));
    return patch;
}
