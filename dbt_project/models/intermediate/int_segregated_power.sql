-- UPC chapter 3, as the segregation_rules table has it.
with shares as (
    select * from {{ ref('int_share_intervals') }}
    where upc = 'dynamic'
),

unit_intervals as (
    select
        resource_id,
        slot,
        combination,
        source,
        mode,
        is_cut,
        is_cut and bool_or(contract = 'CIL' and available_nmw = 0) as has_no_cil,
        is_cut and bool_or(contract = 'LIE' and available_nmw = 0) as has_no_lie,
        sum(instruction_nmw)::bigint as all_instructions_nmw
    from shares
    group by resource_id, slot, combination, source, mode, is_cut
),

situations as (
    select
        combination,
        source,
        mode,
        is_cut,
        has_no_cil,
        has_no_lie,
        row_number() over () as situation
    from unit_intervals
    group by combination, source, mode, is_cut, has_no_cil, has_no_lie
),

first_fit as (
    select
        situations.*,
        rules.weights,
        rules.steps,
        rules.clause
    from situations
    inner join {{ ref('segregation_rules') }} as rules
        on situations.combination = rules.combination
    cross join {{ source('work', 'run_settings') }} as settings
    where
        (rules.sources is null or list_contains(string_split(rules.sources, ' '), situations.source))
        and (rules.modes is null or list_contains(string_split(rules.modes, ' '), situations.mode))
        and (rules.only_if is null or settings.segregation_cil_lie_renewables = 'capacity')
        and case rules.licence
            when 'cut' then situations.is_cut
            when 'no_cil' then situations.has_no_cil
            when 'no_lie' then situations.has_no_lie
            else true
        end
    qualify row_number() over (partition by situations.situation order by rules.priority) = 1
),

ruled as (
    select
        shares.*,
        first_fit.weights,
        first_fit.steps,
        first_fit.clause,
        case
            when shares.mode = 'PVC' then shares.available_nmw
            when shares.mode in ('CAG', 'RAMPA')
                then least(
                    greatest(
                        shares.delivered_nmw - (unit_intervals.all_instructions_nmw - shares.instruction_nmw),
                        shares.min_nmw
                    ),
                    shares.available_nmw
                )
            else shares.instruction_nmw
        end as target_nmw
    from shares
    inner join unit_intervals
        on shares.resource_id = unit_intervals.resource_id and shares.slot = unit_intervals.slot
    inner join first_fit
        on
            unit_intervals.combination = first_fit.combination
            and unit_intervals.source = first_fit.source
            and unit_intervals.mode = first_fit.mode
            and unit_intervals.is_cut = first_fit.is_cut
            and unit_intervals.has_no_cil = first_fit.has_no_cil
            and unit_intervals.has_no_lie = first_fit.has_no_lie
),

-- Weights that add up to 0 fall back to capacity, and with no capacity either, to the principal.
weighted as (
    select
        *,
        case weights
            when 'I' then instruction_nmw
            when 'I_within_A' then least(instruction_nmw, available_nmw)
            when 'C' then capacity_nmw
        end as first_weight,
        case
            when sum(first_weight) over same_interval > 0 then first_weight
            when sum(capacity_nmw) over same_interval > 0 then capacity_nmw
            else is_principal::bigint
        end as weight
    from ruled
    where weights is not null
    window same_interval as (partition by resource_id, slot)
),

totalled as (
    select
        *,
        sum(weight) over (partition by resource_id, slot) as all_weights
    from weighted
),

proportional as (
    select
        resource_id,
        slot,
        account_id,
        clause,
        apportion(delivered_nmw::hugeint * weight, all_weights, delivered_nmw, (resource_id, slot), account_id)::bigint
            as share_nmw
    from totalled
),

step_list as (
    select
        steps,
        unnest(string_split(steps, ' ')) as step,
        generate_subscripts(string_split(steps, ' '), 1) as step_number
    from (select distinct first_fit.steps from first_fit) as waterfalls
),

-- A share that its waterfall never names keeps one row, with a ceiling of 0.
ceilings as (
    select
        ruled.resource_id,
        ruled.slot,
        ruled.account_id,
        ruled.clause,
        ruled.delivered_nmw,
        coalesce(step_list.step_number, 0) as step_number,
        case split_part(step_list.step, '>', 2)
            when 'T' then ruled.target_nmw
            when 'I' then ruled.instruction_nmw
            when 'A' then ruled.available_nmw
            when 'C' then ruled.capacity_nmw
            when 'rest' then ruled.delivered_nmw
            else 0
        end as ceiling_nmw
    from ruled
    left join step_list
        on ruled.steps = step_list.steps and ruled.contract = split_part(step_list.step, '>', 1)
    where ruled.steps is not null
),

-- A step has room for what its ceiling adds to the share's earlier ones.
rooms as (
    select
        *,
        greatest(0, ceiling_nmw - coalesce(max(ceiling_nmw) over earlier_steps, 0)) as room_nmw
    from ceilings
    window earlier_steps as (
        partition by resource_id, slot, account_id
        order by step_number
        rows between unbounded preceding and 1 preceding
    )
),

takes as (
    select
        *,
        greatest(0, least(room_nmw, delivered_nmw - coalesce(sum(room_nmw) over earlier_steps, 0))) as taken_nmw
    from rooms
    window earlier_steps as (
        partition by resource_id, slot
        order by step_number
        rows between unbounded preceding and 1 preceding
    )
)

select * from proportional

union all

select
    resource_id,
    slot,
    account_id,
    clause,
    sum(taken_nmw)::bigint as share_nmw
from takes
group by all
