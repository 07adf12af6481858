"""The prices of distributed nodes."""

from cuadre.calculation import query

# A published price outranks a node's members. An hour in which a member has no price has none.
NODE_PRICES = query(
    "node_prices",
    "The published prices, and the weighted means of their members for distributed nodes that have none.",
    """
    with members as (
        select node_id, member_node_id, weight, count(*) over (partition by node_id) as members
        from raw_distributed_nodes
        where weight > 0
    ),
    means as (
        select operating_day, hour, market, system, members.node_id,
            divide_10(sum(times(pml, weight)), sum(weight)) as pml,
            divide_10(sum(times(congestion, weight)), sum(weight)) as congestion
        from members join raw_prices on raw_prices.node_id = member_node_id
        group by operating_day, hour, market, system, members.node_id, members
        having count(*) = members
    )
    select operating_day, hour, market, system, node_id, pml, congestion from raw_prices
    union all
    from means anti join raw_prices using (operating_day, hour, market, system, node_id)
    """,
)
