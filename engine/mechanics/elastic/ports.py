"""The parameters and curves that the elastic pile methods share."""

from kuicheck.engine.mechanics.interface import Port, Relation
from kuicheck.parser.text import Text


def port(
    name: str, symbol: str, unit: str, en: str, ja: str, rows: str = "", default: float | None = None
) -> Port:
    return Port(name, symbol, unit, Text(en, ja), rows=rows, default=default)


def along_pile(name: str, symbol: str, unit: str, en: str, ja: str) -> Relation:
    depth = port("depth", "z", "m", "Depth below ground", "地盤面からの深さ")
    return Relation(name, depth, port(name, symbol, unit, en, ja))


PILE = (
    port("embedded_length", "L", "m", "Embedded length", "根入れ長"),
    port("free_length", "h", "m", "Free length above ground", "突出長", default=0.0),
    port("flexural_rigidity", "EI", "kN*m2", "Flexural rigidity", "曲げ剛性", "sections"),
    port("width", "D", "m", "Loaded width", "載荷幅", "sections"),
    port("section_length", "l_s", "m", "Length of the section", "断面の区間長", "sections", default=0.0),
    Port(
        "layer_thickness",
        "l_i",
        "m",
        Text("Layer thickness", "層厚"),
        rows="layers",
        down_to="embedded_length",
    ),
    port("subgrade_modulus", "k_H", "kN/m3", "Subgrade modulus", "水平方向地盤反力係数", "layers"),
    port(
        "modulus_gradient", "k_z", "kN/m4", "Its growth with depth", "深さ方向の増加率", "layers", default=0.0
    ),
    port("jacket_top", "z_jt", "m", "Depth of the jacket's top", "補強上端の深さ", default=0.0),
    port("jacket_bottom", "z_jb", "m", "Depth of the jacket's bottom", "補強下端の深さ", default=0.0),
    port("jacket_rigidity", "EI_j", "kN*m2", "Jacketed flexural rigidity", "補強部の曲げ剛性", default=0.0),
    port("jacket_width", "D_j", "m", "Jacketed width", "補強部の載荷幅", default=0.0),
    Port("tip", "tip", "", Text("Tip", "杭先端の条件"), options=("free", "hinged", "fixed", "spring")),
    port("tip_shear_spring", "K_S", "kN/m", "Shear spring at the tip", "先端のせん断ばね定数", default=0.0),
    port(
        "tip_rotation_spring",
        "K_R",
        "kN*m/rad",
        "Rotation spring at the tip",
        "先端の回転ばね定数",
        default=0.0,
    ),
    port("line_load", "w", "kN/m", "Load along the free length", "突出部の水平分布荷重", default=0.0),
    port("patch_load", "w_p", "kN/m", "Load over a stretch", "部分的な水平分布荷重", default=0.0),
    port("patch_top", "z_pt", "m", "Depth of that stretch's top", "部分載荷の上端の深さ", default=0.0),
    port("patch_bottom", "z_pb", "m", "Depth of that stretch's bottom", "部分載荷の下端の深さ", default=0.0),
)
ENVELOPES = (
    along_pile("max_moment_above", "M_above", "kN*m", "Largest moment above", "以浅の最大曲げモーメント"),
    along_pile("max_moment_below", "M_below", "kN*m", "Largest moment below", "以深の最大曲げモーメント"),
    along_pile("max_shear_above", "S_above", "kN", "Largest shear above", "以浅の最大せん断力"),
    along_pile("max_shear_below", "S_below", "kN", "Largest shear below", "以深の最大せん断力"),
)
