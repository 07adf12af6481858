select
    periods.year,
    means.*
from {{ ref('fct_legacy_means') }} as means
inner join {{ ref('dim_dft_periods') }} as periods on {{ agree('means', 'periods', 'system season block') }}
inner join {{ ref('fct_assignable_rights') }} as rights
    on {{ agree('periods', 'rights', 'system year season block') }} and means.contract_id = rights.contract_id
where in_force(periods.first_day, periods.first_day, means.valid_to)
