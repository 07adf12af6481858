"""The tariffs that each resource pays."""

from cuadre.calculation import query


def tariffs_of(payers: str, day: str) -> str:
    """A query for each of `payers`, with each tariff in force on its `day`. A resource's own price wins."""
    return f"""
        select payers.*, tariffs.tariff, tariffs.price, tariffs.source_file, tariffs.source_line
        from ({payers}) as payers
        join raw_tariffs as tariffs
            on tariffs.kind = if(payers.kind in ('unit', 'import'), 'unit', 'load')
            and coalesce(tariffs.resource_id, payers.resource_id) = payers.resource_id
            and in_force(payers.{day}, valid_from, valid_to)
        qualify row_number() over (partition by payers, tariffs.tariff order by tariffs.resource_id nulls last) = 1
    """


RESOURCE_TARIFFS = query(
    "resource_tariffs",
    "One row for each resource, day and tariff in force. Imports count as units, and exports as loads.",
    tariffs_of("select operating_day, resource_id, kind from dim_holders where is_principal", "operating_day"),
)
