{# Power is held in whole nanomegawatts (_nmw), so that it can be divided without floats. #}
{% macro nmw(mw) -%}
    millionths({{ mw }}) * 1000
{%- endmacro %}

{# A reading's mean power. #}
{% macro reading_nmw(kwh, factor, minutes) -%}
    case
        when {{ factor }} = 1 then millionths({{ kwh }}) * (60 // {{ minutes }})
        else round(times({{ kwh }}, {{ factor }} * (60000000 // {{ minutes }})))::bigint
    end
{%- endmacro %}

{# The energy of one or more intervals, from the sum of their powers, in millionths of a MWh. #}
{% macro micro_mwh(nmw) -%}
    (({{ nmw }}) + 6000) // 12000
{%- endmacro %}

{% macro mw(nmw) -%}
    from_millionths((({{ nmw }}) + 500) // 1000)
{%- endmacro %}

{# A reversed meter has its two channels swapped. #}
{% macro channels(readings, meters) -%}
    if({{ meters }}.reversed, {{ readings }}.received_kwh, {{ readings }}.delivered_kwh) as delivered_kwh,
    if({{ meters }}.reversed, {{ readings }}.delivered_kwh, {{ readings }}.received_kwh) as received_kwh
{%- endmacro %}
