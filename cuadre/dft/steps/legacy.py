"""The legacy allocation, its independent check, and the rights as they are held."""

from cuadre.dft.steps import solved_by
from cuadre.warehouse.tables import dft

_ASSIGNABLE = (
    "dim_dft_periods",
    "int_legacy_node_means",
    "fct_assignable_rights",
    "fct_assignable_vectors",
    "fct_load_changes",
)

FEASIBLE_RIGHTS = solved_by(
    "legacy.feasible_rights",
    (dft.DFT_ALLOCATIONS, dft.DFT_VECTORS, dft.DFT_BINDING_LIMITS, dft.DFT_LIMIT_USAGE),
    _ASSIGNABLE,
)

NETWORK_SOLUTION = solved_by("legacy.network_solution", (dft.DFT_NODES, dft.DFT_FLOWS), ("dft_vectors",))

HELD_RIGHTS = solved_by(
    "life.held_rights",
    (dft.DFT_RIGHTS, dft.DFT_RECALCULATIONS),
    (*_ASSIGNABLE, "dft_vectors", "fct_recalculated_rights", "raw_legacy_contracts", "raw_legacy_decisions"),
)
