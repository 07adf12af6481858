{# The years whose use of the network earns legacy rights (Base 13.2.3(b)). #}
{% macro history_starts() -%} date '2012-08-12' {%- endmacro %}
{% macro renewable_history_starts() -%} date '2004-08-12' {%- endmacro %}
{% macro history_ends() -%} date '2014-08-11' {%- endmacro %}

{# Two tables agree on each of these columns, which are separated by spaces. #}
{% macro agree(one, other, columns) -%}
    {% for column in columns.split() -%}
        {{ one }}.{{ column }} = {{ other }}.{{ column }}{{ ' and ' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{# A feed's row applies to a period if it names its season and block, or leaves them empty. #}
{% macro applies(row, period) -%}
    coalesce({{ row }}.season, {{ period }}.season) = {{ period }}.season
    and coalesce({{ row }}.block, {{ period }}.block) = {{ period }}.block
{%- endmacro %}

{# Of the rows that apply, the one that names most wins. #}
{% macro specificity(row) -%}
    ({{ row }}.season is not null)::integer + ({{ row }}.block is not null)::integer
{%- endmacro %}

{# amount × part / whole, rounded once to the amount's 6 decimals, and 0 where the whole is 0. #}
{% macro pro_rata(amount, part, whole) -%}
    from_millionths(coalesce(rounded_quotient(
        (({{ amount }})::decimal(24, 6) * 1000000)::hugeint * scaled_10({{ part }}),
        nullif(scaled_10({{ whole }}), 0)
    ), 0))
{%- endmacro %}

{# Base 13.2.3(d): the lesser of generation and load. Base 13.2.4(d)(i): basic suppliers take it together, and share
   it by their loads. One with no plant has no origin, and so no rights. #}
{% macro assignable_mw(problem) -%}
    {%- set pool = 'over (partition by ' ~ problem ~ ", case when kind = 'CIL' then contract_id end)" -%}
    {{ pro_rata(
        'least(sum(generation_mw) ' ~ pool ~ ', sum(load_mw) ' ~ pool ~ ')',
        'load_mw * sign(generation_mw)',
        'sum(load_mw) ' ~ pool
    ) }}
{%- endmacro %}

{# DFT 2.4.6. A zone's rows for one block replace all its rows for every block. #}
{% macro zone_factors() -%}
    with listed as (
        select
            factors.system,
            factors.zone_id,
            blocks.block::integer as block,
            factors.node_id,
            factors.weight,
            factors.source_file,
            factors.source_line
        from {{ source('dft', 'raw_zone_factors') }} as factors
        inner join range(1, 7) as blocks (block) on coalesce(factors.block, blocks.block) = blocks.block
        qualify rank() over (partition by factors.system, factors.zone_id, blocks.block order by factors.block) = 1
    )

    select
        *,
        sum(weight) over (partition by system, zone_id, block) as total_weight
    from listed
{%- endmacro %}
