"""The demo's participants, units and loads: a cheap north that sends power to a dear centre."""

from dataclasses import dataclass

SYSTEM = "SIN"
SINCE = "2016-01-01"
NORTH_TO_CENTRE_MW = 520
APPROVED_LOSSES_PERCENT = {"NORTE DEMO": 4, "CENTRO DEMO": 5}
"""The dispatch is of billed energy, so a load in one of these zones meters that much less."""

ACCOUNTS = {
    "GI-01": ("GI", "Generador de Intermediación (synthetic)"),
    "PIE-01": ("PIE", "Centrales Externas (synthetic)"),
    "ALBA-01": ("ALBA", "Alba Generación (synthetic)"),
    "BRISA-01": ("BRISA", "Brisa Energía (synthetic)"),
    "CUMBRE-01": ("CUMBRE", "Cumbre Hidro y Gas (synthetic)"),
    "BASICO-01": ("BASICO", "Suministro Básico (synthetic)"),
    "DELTA-01": ("DELTA", "Delta Suministro Calificado (synthetic)"),
    "DELTA-02": ("DELTA", "Delta Comercio Exterior (synthetic)"),
}

# Each node's region, and its marginal losses as a part of the energy component.
NODES = {
    "91NOA-400": ("north", -0.030),
    "91NOB-230": ("north", -0.035),
    "91NOC-115": ("north", -0.015),
    "NORTE DEMO": ("north", -0.010),
    "92CEA-400": ("centre", 0.0),
    "92CEB-230": ("centre", -0.005),
    "92CEC-115": ("centre", 0.025),
    "CENTRO DEMO": ("centre", 0.035),
}


@dataclass(frozen=True)
class Share:
    account: str
    contract: str
    capacity_mw: int
    cost: int | None
    """$/MWh. None is a fixed programme."""


@dataclass(frozen=True)
class Unit:
    id: str
    node: str
    technology: str
    shares: tuple[Share, ...]
    """The principal first."""
    min_mw: int = 0
    source: str = "conventional"
    upc: str = ""

    @property
    def capacity_mw(self) -> int:
        return sum(share.capacity_mw for share in self.shares)

    @property
    def holders(self) -> tuple[Share, ...]:
        if self.upc == "combined":
            return (Share(self.shares[0].account, "LIE", self.capacity_mw, self.shares[0].cost),)
        return self.shares


@dataclass(frozen=True)
class Demand:
    """A load, an export, or an import with a negative peak."""

    id: str
    kind: str
    node: str
    account: str
    peak_mw: int
    is_flat: bool = False


def _upc(name: str, node: str, technology: str, min_mw: int, *shares: Share, source: str = "conventional") -> Unit:
    return Unit(name, node, technology, shares, min_mw, source, "dynamic")


def _cil(mw: int) -> Share:
    return Share("GI-01", "CIL", mw, None)


def _pie(mw: int, cost: int) -> Share:
    return Share("PIE-01", "PIE", mw, cost)


def _lie(account: str, mw: int, cost: int | None) -> Share:
    return Share(f"{account}-01", "LIE", mw, cost)


BALANCING_UNIT = "HID-CANADA"

UNITS = (
    _upc("CC-MEZQUITE", "91NOA-400", "combined_cycle", 120, _pie(300, 520), _cil(50), _lie("ALBA", 100, 610)),
    _upc("CC-HUIZACHE", "91NOB-230", "combined_cycle", 90, _pie(260, 560), _lie("BRISA", 110, 690)),
    _upc("CC-ENCINO", "92CEA-400", "combined_cycle", 70, _pie(180, 760), _cil(70)),
    _upc("CC-SABINO", "92CEB-230", "combined_cycle", 60, _cil(150), _lie("ALBA", 60, 840)),
    _upc("CC-FRESNO", "92CEA-400", "combined_cycle", 50, _lie("ALBA", 140, 930), _lie("CUMBRE", 100, 1010)),
    _upc("EOL-LLANO", "91NOC-115", "wind", 0, _cil(90), _lie("BRISA", 30, None), source="renewable"),
    _upc(
        "COG-INGENIO", "92CEC-115", "gas_turbine", 20, _pie(45, 640), _lie("CUMBRE", 25, 720),
        source="efficient_cogeneration",
    ),
    Unit("SOL-MESA", "91NOC-115", "solar", (_lie("BRISA", 3, None), _lie("ALBA", 1, None)), 0, "renewable", "combined"),
    Unit("TG-PIRUL", "92CEB-230", "gas_turbine", (_lie("CUMBRE", 260, 1650),)),
    Unit(BALANCING_UNIT, "92CEA-400", "hydro", (_lie("CUMBRE", 260, 1240),), 70, "renewable"),
)  # fmt: skip

DEMANDS = (
    Demand("CARGA-NORTE", "load", "NORTE DEMO", "BASICO-01", 270),
    Demand("CARGA-CENTRO", "load", "CENTRO DEMO", "BASICO-01", 1180),
    Demand("CARGA-PLAZAS", "load", "CENTRO DEMO", "DELTA-01", 90),
    Demand("CARGA-ACERERA", "load", "92CEC-115", "DELTA-01", 110, is_flat=True),
    Demand("EXP-SUR", "export", "92CEB-230", "DELTA-02", 30, is_flat=True),
    Demand("IMP-FRONTERA", "import", "91NOB-230", "DELTA-02", -40, is_flat=True),
)
