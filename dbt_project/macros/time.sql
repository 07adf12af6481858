{# A slot is a 5-minute interval, numbered from the Unix epoch. This is the one that starts at `stamp`. #}
{% macro slot_at(stamp) -%}
    (epoch_ms({{ stamp }}) // 300000)
{%- endmacro %}

{# UPC 2.5.5: up to 2:30 rounds down, and from 2:31 up. Fractions of a second do not count. #}
{% macro rounded_slot(stamp) -%}
    ((epoch_ms({{ stamp }}) // 1000 + 149) // 300)
{%- endmacro %}
