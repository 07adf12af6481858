"""Delivered capacity (Base 11.1.5), and its split among a UPC's shares (UPC 2.8)."""

from cuadre.markets.capacity.hours import AVAILABLE_MW, capacity_query
from cuadre.markets.fragments import OWN_ACCOUNTS, millionths, rounded_together


def _by_precedence(rows: str, pool: str) -> str:
    """Adds `part`: the pool's `whole` fills each `precedence` up to its `room`, and the last one takes the rest.

    Rows of equal precedence share in proportion to their room. All are whole numbers.
    """
    tier = f"({pool}, precedence)"
    return f"""
        select *, apportion(taken * weight, weights, taken, {tier}, account_id) as part
        from (
            select *,
                sum(room) over (partition by {tier}) as tier_room,
                greatest(0, whole - sum(room) over (partition by {pool} order by precedence) + tier_room) as left_over,
                if(precedence = max(precedence) over (partition by {pool}), left_over, least(left_over, tier_room))
                    as taken,
                if(tier_room = 0, 1, room) as weight,
                if(tier_room = 0, count(*) over (partition by {tier}), tier_room) as weights
            from {rows}
        )
    """


RESOURCE_HOURS = capacity_query(
    "capacity_counted_hours",
    "Each resource that an own account has part of, in each critical hour that counts.",
    f"""
    with own_resources as (
        select resource_id from (
            select resource_id, account_id from raw_resources union select resource_id, account_id from raw_shares
        )
        semi join {OWN_ACCOUNTS} using (account_id)
    )
    select
        zone_id, operating_day, hour, resource_id, kind, basis, account_id, upc, capacity_mw, is_protocol, metered_mw,
        -- Base 11.1.5(c)(ii)(A) and (B).
        if(is_protocol, 0, {AVAILABLE_MW} + if(basis = 'firm', rescheduled_mw, 0)) as available_mw,
        coalesce(basis = 'firm' and maintenance and place_in_day >= 3, false) as is_excused,
        given.source_file,
        given.source_line
    from (select zone_id, operating_day, hour, place_in_day from capacity_critical_hours where is_counted)
    join (from capacity_members semi join own_resources using (resource_id)) using (zone_id)
    left join raw_capacity_resource_hours as given using (operating_day, hour, resource_id)
    where in_force(operating_day, valid_from, valid_to)
    """,
)

# Base 11.1.5(b) and (c)(x)(C). An hour in which a resource was not registered counts as 0.
DELIVERED = capacity_query(
    "capacity_delivered",
    "What each holder of a unit or controllable load is credited with, in each zone that it lies in.",
    f"""
    with credited as (from capacity_counted_hours where basis is not null or is_protocol),
    holders as (
        select
            zone_id, operating_day, hour, credited.resource_id, basis, is_protocol,
            coalesce(shares.account_id, credited.account_id) as account_id,
            coalesce(list_position(['PIE', 'CIL', 'LIE'], contract), 1) as precedence,
            {millionths("coalesce(shares.capacity_mw, credited.capacity_mw)")} as room,
            {millionths("if(is_excused, 0, coalesce(available_mw, 0))")} as whole
        from credited
        left join raw_shares as shares
            on shares.resource_id = credited.resource_id
            and upc = 'dynamic'
            and in_force(operating_day, valid_from, valid_to)
    ),
    hourly as ({_by_precedence("holders", "(zone_id, resource_id, operating_day, hour)")}),
    divisors as (
        select zone_id, resource_id, year, counted - count(*) filter (is_excused) as hours
        from credited
        join (select zone_id, year, count(*) as counted from capacity_critical_hours where is_counted group by all)
            using (zone_id)
        group by zone_id, resource_id, year, counted
    ),
    totals as (
        select zone_id, resource_id, account_id, basis, is_protocol, min(precedence) as precedence, sum(part) as total
        from hourly
        group by all
    ),
    means as (
        select *, {rounded_together("total", "greatest(hours, 1)", "(zone_id, resource_id)", "account_id")} as room
        from totals join divisors using (zone_id, resource_id)
    ),
    limited as (
        select means.*, source_file as input_file, source_line as input_line,
            least(
                greatest(
                    0,
                    least(sum(room) over (partition by zone_id, resource_id), {millionths("proven_mw")})
                    - rounded_quotient({millionths("coalesce(failed_mw, 0)")}, 10)
                ),
                {millionths("deliverable_mw")}
            ) as whole
        from means left join raw_capacity_units using (year, resource_id)
    )
    select
        year, zone_id, resource_id, account_id, if(is_protocol, 'protocol', basis) as basis, hours,
        from_millionths(room) as production_mw, from_millionths(part) as delivered_mw, input_file, input_line
    from ({_by_precedence("limited", "(zone_id, resource_id)")})
    semi join {OWN_ACCOUNTS} using (account_id)
    """,
)
