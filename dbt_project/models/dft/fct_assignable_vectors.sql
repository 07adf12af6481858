with nodes as (
    select
        rights.system,
        rights.year,
        rights.season,
        rights.block,
        rights.contract_id,
        means.side,
        means.node_id,
        (rights.assignable_mw::decimal(24, 6) * 1000000)::hugeint as quantity,
        ((case means.side when 'load' then rights.load_mw else rights.generation_mw end)::decimal(24, 6) * 1000000
        )::hugeint as whole,
        sum(means.mean_mw)::decimal(18, 6) as mean_mw
    from {{ ref('fct_assignable_rights') }} as rights
    inner join {{ ref('dim_dft_periods') }} as periods
        on {{ agree('rights', 'periods', 'system year season block') }}
    inner join {{ ref('int_legacy_node_means') }} as means
        on {{ agree('rights', 'means', 'contract_id season block') }}
    where means.mean_mw > 0 and in_force(periods.first_day, periods.first_day, means.valid_to)
    group by all
)

-- Base 13.2.5(a)(ii) and (iii), by largest remainder so that each side adds up to the quantity.
select
    * exclude (quantity, whole),
    from_millionths(apportion(
        quantity * (mean_mw::decimal(24, 6) * 1000000)::hugeint,
        whole,
        quantity,
        (system, year, season, block, contract_id, side),
        node_id
    )) as assignable_mw
from nodes
