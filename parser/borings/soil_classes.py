"""The classes of ground that the shipped table of soil names uses, and what a name says."""

from dataclasses import dataclass

from kuicheck.parser.errors import Place
from kuicheck.parser.text import Text

CLASSES = {
    "clay": Text("clay or silt", "粘性土"),
    "sand": Text("sand", "砂質土"),
    "gravel": Text("gravel", "礫質土"),
    "organic": Text("organic soil", "有機質土"),
    "volcanic": Text("volcanic soil", "火山性の土"),
    "boulders": Text("boulders", "玉石・転石"),
    "unsorted": Text("soil of no stated grain", "粒度の記載がない土"),
    "rock": Text("rock", "岩"),
    "other_rock": Text("rock of an unlisted name", "分類表にない岩"),
    "soft_rock": Text("soft rock", "軟岩"),
    "weathered_rock": Text("weathered or crushed rock", "風化岩・破砕岩"),
    "topsoil": Text("top soil", "表土"),
    "fill": Text("fill", "盛土・埋土"),
    "waste": Text("waste", "廃棄物"),
    "paving": Text("paving or concrete", "舗装・コンクリート"),
    "talus": Text("talus", "崖錐・崩積土"),
    "landslide": Text("a landslide's mass", "地すべり土塊"),
    "deposit": Text("a deposit named by its origin", "成因名の堆積物"),
    "residual": Text("residual soil", "まさ土・残積土"),
    "cemented": Text("cemented soil", "固結土"),
    "alternation": Text("alternating or mixed soils", "互層"),
    "void": Text("a void", "空洞"),
}
ROCKS = ("weathered_rock", "soft_rock", "other_rock", "rock")
"""The weakest first."""
ORIGINS = (
    "void",
    "waste",
    "landslide",
    "fill",
    "topsoil",
    "paving",
    "talus",
    "residual",
    "cemented",
    "deposit",
)
"""They say how the ground came to be, whatever it is made of. Of two in a name, the earlier counts."""


@dataclass(frozen=True)
class Soil:
    kind: str
    place: Place
    """The row of a table that gave the class."""
    material: str = ""
    """The class of what it is made of, as gravel in 盛土（砂礫）."""
    also: str = ""
    """A wider class that the table lets it count as."""
    by_symbol: bool = False

    @property
    def label(self) -> Text:
        label = class_label(self.kind)
        if self.material:
            made_of = class_label(self.material)
            return Text(f"{label.en} of {made_of.en}", f"{label.ja} ({made_of.ja})")
        return label


def class_label(kind: str) -> Text:
    return CLASSES.get(kind, Text(kind, kind))
