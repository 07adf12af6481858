"""Setting CENACE's rows against our lines, at the finest level that both have, and classing what differs.

Reads `raw_operator_statements`, `raw_operator_ids`, `account_ids`, `our_lines`, `our_cycles` and `computed_folios`.
Makes `reconciliation` and `reconciliation_differences`.
"""

from collections.abc import Sequence
from decimal import Decimal

from cuadre.warehouse.engine import Connection

# A row with no hour or no element is the total of the finer rows under it, so it keeps only what they leave over.
_STATED = """
    with given as (
        select * replace (to_centavos(amount_mxn) as amount_mxn),
            (operating_day, account_id, folio, cycle) as statement,
            (reference_id is not null)::integer + (hour is not null)::integer as depth
        from raw_operator_statements
    ),
    subtotalled as (
        select *,
            if(depth = 1, if(hour is null, count(*) over element, count(*) over hourly) - 1, 0) as under,
            if(depth = 1, if(hour is null, sum(amount_mxn) over element, sum(amount_mxn) over hourly) - amount_mxn, 0)
                as under_mxn,
            amount_mxn - under_mxn as own_mxn
        from given
        window element as (partition by statement, reference_id), hourly as (partition by statement, hour)
    ),
    totalled as (
        select *,
            if(depth = 0, count(*) over whole - 1, under) as parts,
            own_mxn - if(depth = 0, coalesce(sum(own_mxn) filter (depth > 0) over whole, 0), 0) as left_mxn
        from subtotalled
        window whole as (partition by statement)
    )
    select
        operating_day, account_id as operator_id, folio, cycle, reference_id, hour, left_mxn as amount_mxn,
        parts > 0 and abs(left_mxn) <= 0.005 * (parts + 1) as is_rounding,
        -- Statements do not agree on the sign of a quantity, so it takes that of the money.
        if(parts = 0, abs(quantity_mwh) * if(left_mxn < 0, -1, 1), null) as flow_mwh,
        if(parts = 0, price, null) as price,
        source_file, source_line
    from totalled
    where parts = 0 or left_mxn <> 0
"""

_COVERED = """
    select operating_day, our_id as account_id, cycle,
        if(count(system) = count(*), list(distinct system), null) as systems,
        min(cycle) over (partition by operating_day, our_id) as first_cycle
    from raw_operator_statements join account_ids on operator_id = account_id
    group by operating_day, our_id, cycle
"""

# A folio that a resettlement leaves out stands as it was in the last cycle that has it.
_STANDING = """
    with latest as (
        select covered.operating_day, covered.account_id, covered.cycle, operator_id, folio,
            max(given.cycle) as stated_in
        from (select distinct operating_day, account_id as operator_id, folio, cycle from raw_operator_statements) given
        join account_ids using (operator_id)
        join covered on (covered.operating_day, covered.account_id) = (given.operating_day, our_id)
        where given.cycle <= covered.cycle
        group by all
    )
    select latest.*, coalesce(elements.our_id, stated.reference_id) as reference_id,
        stated.* exclude (operating_day, operator_id, folio, cycle, reference_id)
    from latest
    join stated
        on (stated.operating_day, stated.operator_id, stated.folio, stated.cycle)
        = (latest.operating_day, latest.operator_id, latest.folio, stated_in)
    left join (from raw_operator_ids where kind = 'element') as elements on elements.operator_id = stated.reference_id
"""

# Without the first statement, a folio that is left out says nothing, unless ours has moved since the cycle before.
_OURS = """
    with totals as (select operating_day, account_id, folio, cycle, sum(amount_mxn) as mxn from our_lines group by all),
    unsaid as (
        select operating_day, account_id, folio, cycle
        from totals
        semi join (select * replace (cycle + 1 as cycle) from totals)
            using (operating_day, account_id, folio, cycle, mxn)
        semi join (from covered where first_cycle > 0) using (operating_day, account_id, cycle)
        anti join standing using (operating_day, account_id, folio, cycle)
    )
    select our_lines.*
    from our_lines
    join covered using (operating_day, account_id, cycle)
    anti join unsaid using (operating_day, account_id, folio, cycle)
    where folio is not null and coalesce(list_contains(systems, system), true)
"""

# Where our lines have no element or no hour, theirs are added up to match.
_THEIRS = """
    with shapes as (
        select operating_day, account_id, folio, cycle,
            count(reference_id) = 0 as lacks_elements, count(hour) = 0 as lacks_hours
        from ours
        group by all
    )
    select
        operating_day, account_id, folio, cycle,
        if(lacks_elements, null, reference_id) as reference_id,
        if(lacks_hours, null, hour) as hour,
        sum(amount_mxn) as theirs_mxn,
        count(*) as their_rows,
        bool_and(is_rounding) as is_rounding,
        if(bool_and(is_rounding or flow_mwh is not null), sum(flow_mwh), null) as flow_mwh,
        if(bool_and(is_rounding or price is not null) and min(price) = max(price), min(price), null) as stated_price,
        min({'file': source_file, 'line': source_line}) as source
    from standing
    left join shapes using (operating_day, account_id, folio, cycle)
    group by all
"""

# Each of our lines goes to the finest row of theirs that covers it. One that none covers stands alone.
_PAIRS = """
    with cover as (
        select operating_day, account_id, folio, cycle, reference_id, hour,
            if(hour is null, if(reference_id is null, 'total', 'element'), if(reference_id is null, 'hour', 'both'))
                as level
        from theirs
        where not is_rounding
    ),
    placed as (
        select ours.*, coalesce(exact.level, element.level, hourly.level, total.level, 'both') as level
        from ours
        left join cover as exact using (operating_day, account_id, folio, cycle, reference_id, hour)
        left join (select * exclude (hour) from cover where level = 'element') as element
            using (operating_day, account_id, folio, cycle, reference_id)
        left join (select * exclude (reference_id) from cover where level = 'hour') as hourly
            using (operating_day, account_id, folio, cycle, hour)
        left join (select * exclude (reference_id, hour) from cover where level = 'total') as total
            using (operating_day, account_id, folio, cycle)
    ),
    gathered as (
        select
            operating_day, account_id, folio, cycle,
            if(level in ('both', 'element'), reference_id, null) as reference_id,
            if(level in ('both', 'hour'), hour, null) as hour,
            sum(amount_mxn) as ours_mxn,
            count(*) as our_rows,
            sum(quantity_mwh) as ours_mwh,
            if(count(price) = count(*) and min(price) = max(price), min(price), null) as our_price
        from placed
        group by all
    )
    select
        coalesce(g.operating_day, t.operating_day) as operating_day, coalesce(g.account_id, t.account_id) as account_id,
        coalesce(g.folio, t.folio) as folio, coalesce(g.cycle, t.cycle) as cycle,
        coalesce(g.reference_id, t.reference_id) as reference_id, coalesce(g.hour, t.hour) as hour,
        coalesce(ours_mxn, 0) as ours_mxn, coalesce(theirs_mxn, 0) as theirs_mxn,
        coalesce(ours_mxn, 0) - coalesce(theirs_mxn, 0) as difference_mxn,
        our_rows, their_rows, is_rounding, ours_mwh, flow_mwh, our_price, stated_price, source
    from gathered as g
    full join theirs as t
        on g.operating_day = t.operating_day and g.account_id = t.account_id and g.folio = t.folio and g.cycle = t.cycle
        and g.reference_id is not distinct from t.reference_id and g.hour is not distinct from t.hour
    where coalesce(g.folio, t.folio) not in (select unnest(ignored_folios) from comparison)
"""

# Differences that are each within the tolerance count too, if together they are not.
_DIFFERENCES = """
    with differing as (
        select pairs.*
        from pairs cross join comparison
        where difference_mxn <> 0
        window whole as (partition by operating_day, account_id, folio, cycle)
        qualify abs(difference_mxn) > tolerance_mxn
            or abs(sum(difference_mxn) filter (abs(difference_mxn) <= tolerance_mxn) over whole) > tolerance_mxn
    ),
    measured as (
        select *,
            if(is_rounded(-stated_price, our_price) and sign(ours_mxn) = sign(theirs_mxn), -1, 1) * stated_price
                as their_price,
            case
                when our_price <> 0 and ours_mxn <> 0 and theirs_mxn <> 0
                    then flow_mwh * sign(ours_mxn) * sign(ours_mwh) * if(their_price * sign(our_price) < 0, -1, 1)
                when our_rows is null then flow_mwh
                else abs(flow_mwh) * if(ours_mwh < 0, -1, 1)
            end as theirs_mwh,
            is_rounded(theirs_mwh, ours_mwh) as same_quantity,
            is_rounded(their_price, our_price) as same_price,
            coalesce(abs(times(theirs_mwh - ours_mwh, our_price)), 0) as by_quantity,
            coalesce(abs(times(coalesce(theirs_mwh, ours_mwh), their_price - our_price)), 0) as by_price,
            0.005 * (our_rows + their_rows) as by_centavos
        from differing
    )
    select
        measured.*, source.file as statement_file, source.line as statement_line, charge, day_version,
        case
            when charge is null then 'not_computed'
            when is_rounding then 'rounding'
            when our_rows is null then 'only_theirs'
            when their_rows is null then 'only_ours'
            when not same_quantity and not same_price then if(by_quantity >= by_price, 'quantity', 'price')
            when not same_quantity then 'quantity'
            when not same_price then 'price'
            when abs(difference_mxn) <= by_quantity + by_price + by_centavos then 'rounding'
            when same_quantity and same_price is null then 'price'
            when same_price and same_quantity is null then 'quantity'
            else 'amount'
        end as class,
        row_number() over (
            partition by operating_day order by abs(difference_mxn) desc, account_id, folio, cycle, reference_id, hour
        ) as rank
    from measured
    join our_cycles using (operating_day, cycle)
    left join computed_folios using (folio)
    order by operating_day, rank
"""

_RECONCILIATION = """
    with totals as (
        select operating_day, account_id, folio, cycle,
            sum(ours_mxn) as ours_mxn, sum(theirs_mxn) as theirs_mxn, sum(difference_mxn) as difference_mxn
        from pairs
        group by all
    ),
    largest as (
        select operating_day, account_id, folio, cycle, arg_min(class, rank) as class
        from reconciliation_differences
        group by all
    )
    select totals.*, coalesce(class, 'match') as class, basis, day_version
    from totals
    join our_cycles using (operating_day, cycle)
    left join largest using (operating_day, account_id, folio, cycle)
    order by operating_day, account_id, cycle, folio
"""

_STEPS = {
    "stated": _STATED,
    "covered": _COVERED,
    "standing": _STANDING,
    "ours": _OURS,
    "theirs": _THEIRS,
    "pairs": _PAIRS,
    "reconciliation_differences": _DIFFERENCES,
    "reconciliation": _RECONCILIATION,
}


def match(db: Connection, tolerance: Decimal, ignored_folios: Sequence[str]) -> None:
    db.execute(
        "create table comparison as select ?::decimal(22, 10) as tolerance_mxn, ?::varchar[] as ignored_folios",
        [tolerance, [folio.strip().upper() for folio in ignored_folios]],
    )
    db.execute("""
        create macro is_rounded(theirs, ours) as
        theirs in (ours, round(ours, 2), round(ours, 3), round(ours, 4), round(ours, 5), round(ours, 6))
    """)
    for name, sql in _STEPS.items():
        db.execute(f"create table {name} as {sql}")
