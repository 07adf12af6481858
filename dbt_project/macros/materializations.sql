{# The working database is private and made anew for each run, so a model needs none of dbt's swapping and backups. #}
{% macro create_in_place(kind) %}
    {% set relation = this.incorporate(type=kind) %}
    {% call statement('main') %}
        create or replace {{ kind }} {{ relation }} as
        {{ compiled_code }}
    {% endcall %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}

{% materialization table, adapter='duckdb' %}
    {{ return(create_in_place('table')) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {{ return(create_in_place('view')) }}
{% endmaterialization %}
