"""Prints the tetrahedron with corners at the origin and 6 units along each axis, as a faceted STEP file in
centimetres. Its first face is named and red, and the solid is blue. With "inverted", every face looks inward."""
import sys

CORNERS = [(0, 0, 0), (6, 0, 0), (0, 6, 0), (0, 0, 6)]
FACES = [((0, 2, 1), (0, 0, -1)), ((0, 1, 3), (0, -1, 0)), ((0, 3, 2), (-1, 0, 0)), ((1, 2, 3), (1, 1, 1))]
lines = []


def add(text):
    lines.append(f"#{len(lines) + 1}={text};")
    return f"#{len(lines)}"


def triple(kind, values):
    return add(f"{kind}('',({','.join(f'{value}.' for value in values)}))")


def paint(item, rgb):
    style = add(f"COLOUR_RGB('',{rgb})")
    for wrapper in ("FILL_AREA_STYLE_COLOUR('',%s)", "FILL_AREA_STYLE('',(%s))", "SURFACE_STYLE_FILL_AREA(%s)",
                    "SURFACE_SIDE_STYLE('',(%s))", "SURFACE_STYLE_USAGE(.BOTH.,%s)",
                    "PRESENTATION_STYLE_ASSIGNMENT((%s))", f"STYLED_ITEM('',(%s),{item})"):
        style = add(wrapper % style)


sign = -1 if sys.argv[1:] == ["inverted"] else 1
points = [triple("CARTESIAN_POINT", corner) for corner in CORNERS]
faces = []
for corners, normal in FACES:
    loop = add(f"POLY_LOOP('',({','.join(points[k] for k in corners[::sign])}))")
    bound = add(f"FACE_OUTER_BOUND('',{loop},.T.)")
    axis = triple("DIRECTION", [sign * part for part in normal])
    plane = add("PLANE('',%s)" % add(f"AXIS2_PLACEMENT_3D('',{points[corners[0]]},{axis},$)"))
    name = "" if faces else r"Fu\X2\00DF\X0\ ''A''"
    faces.append(add(f"FACE_SURFACE('{name}',({bound}),{plane},.T.)"))
solid = add("FACETED_BREP('',%s)" % add(f"CLOSED_SHELL('',({','.join(faces[::-1])}))"))
paint(solid, "0.,0.,1.")
paint(faces[0], "1.,0.2,0.")
unit = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.))")
angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
context = add(f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({unit},{angle}))"
              "REPRESENTATION_CONTEXT('',''))")
representation = add(f"FACETED_BREP_SHAPE_REPRESENTATION('',({solid}),{context})")
application = add("APPLICATION_CONTEXT('')")
product = add("PRODUCT('part','part','',(%s))" % add(f"PRODUCT_CONTEXT('',{application},'mechanical')"))
formation = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
definition = add(f"PRODUCT_DEFINITION('','',{formation},%s)"
                 % add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"))
add(f"SHAPE_DEFINITION_REPRESENTATION(%s,{representation})" % add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})"))
print("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');")
print("FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'));\nENDSEC;\nDATA;")
print("\n".join(lines))
print("ENDSEC;\nEND-ISO-10303-21;")
