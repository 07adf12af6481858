"""The tariffs that each resource pays."""

from cuadre.calculation import query

RESOURCE_TARIFFS = query(
    "resource_tariffs",
    "One row for each resource, day and tariff in force. Imports count as units, and exports as loads.",
    """
    select
        operating_day, holders.resource_id, holders.kind, tariffs.tariff, tariffs.price,
        tariffs.source_file, tariffs.source_line
    from dim_holders as holders
    join raw_tariffs as tariffs
        on tariffs.kind = if(holders.kind in ('unit', 'import'), 'unit', 'load')
        and coalesce(tariffs.resource_id, holders.resource_id) = holders.resource_id
        and in_force(operating_day, valid_from, valid_to)
    where is_principal
    qualify row_number() over (
        partition by operating_day, holders.resource_id, tariffs.tariff order by tariffs.resource_id nulls last
    ) = 1
    """,
)
