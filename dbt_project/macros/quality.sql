{# Where a reading comes from, best first (UPC 2.5.1). A total takes the worst of its parts. #}
{% macro basis(name) -%}
    {{ ['main', 'backup', 'scada', 'meter', 'interpolated', 'scheduled'].index(name) + 1 }}
{%- endmacro %}

{% macro quality_of(basis) -%}
    ['main', 'backup', 'scada', 'estimated', 'estimated', 'estimated'][{{ basis }}]
{%- endmacro %}

{% macro estimate_of(basis) -%}
    [null, null, null, 'meter', 'interpolated', 'scheduled'][{{ basis }}]
{%- endmacro %}
