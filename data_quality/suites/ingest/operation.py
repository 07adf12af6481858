"""Schedules, instructions, readings and prices, against the registry and the calendar."""

from data_quality.rule import Expectation, Rule


def held_by_its_account(feed: str) -> Rule:
    """For a daily feed with a resource and an account. A row of any other account would go unsettled."""
    return Rule(
        f"{feed}_are_of_a_holder",
        f"raw_{feed}",
        f"""
        with given as (
            select operating_day, resource_id, account_id, source_file, min(source_line) as source_line
            from raw_{feed} semi join run_days using (operating_day)
            group by all
        ),
        holders as (
            select operating_day, resources.resource_id, coalesce(shares.account_id, resources.account_id) as account_id
            from raw_resources as resources
            join run_days on in_force(operating_day, resources.valid_from, resources.valid_to)
            left join raw_shares as shares
                on shares.resource_id = resources.resource_id
                and resources.upc = 'dynamic'
                and in_force(operating_day, shares.valid_from, shares.valid_to)
        )
        from given
        anti join holders using (operating_day, resource_id, account_id)
        semi join raw_resources using (resource_id)
        semi join raw_accounts using (account_id)
        """,
        "On {operating_day}, {resource_id} is not in force, or {account_id} is neither its owner nor a share of "
        "a dynamic UPC",
        "Correct the row, or the registration in landing/resources/ and landing/shares/",
        column="account_id",
        needs_rows=True,
    )


RULES = (
    held_by_its_account("schedules"),
    held_by_its_account("instructions"),
    Rule(
        "etags_are_of_imports_and_exports",
        "raw_etags",
        """
        select operating_day, resource_id, source_file, min(source_line) as source_line
        from raw_etags as etags
        where not exists (
            from raw_resources as resources
            where resources.resource_id = etags.resource_id
                and kind in ('import', 'export')
                and in_force(operating_day, valid_from, valid_to)
        )
        group by all
        """,
        "It is not an import or export in force on {operating_day}",
        "Correct the row or the registration",
        column="resource_id",
        needs_rows=True,
    ),
    Rule(
        "each_day_has_prices",
        "raw_prices",
        """
        select operating_day, count(pml) as prices, 'landing/prices/' as source_file
        from run_days left join raw_prices using (operating_day)
        group by all
        """,
        "No file has prices for {operating_day}",
        "Add that day's files, or leave the day out of the run",
        expect=Expectation("ExpectColumnValuesToBeBetween", {"column": "prices", "min_value": 1}),
    ),
    Rule(
        "a_price_is_the_sum_of_its_components",
        "raw_prices",
        """
        select operating_day, pml, energy + losses + congestion as components, source_file, source_line
        from raw_prices
        where abs(pml - components) > 0.02
        """,
        "Its components add up to {components}. The PML is what is settled",
        column="pml",
        is_warning=True,
    ),
    Rule(
        "readings_are_of_a_meter_in_force",
        "raw_measurements",
        """
        with read as (select distinct operating_day, meter_id from raw_measurements),
        unused as (
            from read semi join run_days using (operating_day)
            where not exists (
                from raw_meters as meters
                join raw_resources as resources using (resource_id)
                where meters.meter_id = read.meter_id
                    and in_force(operating_day, meters.valid_from, meters.valid_to)
                    and in_force(operating_day, resources.valid_from, resources.valid_to)
            )
        )
        select operating_day, meter_id, source_file, min(source_line) as source_line
        from raw_measurements semi join unused using (operating_day, meter_id)
        group by all
        """,
        "The meter or its resource is not in force on {operating_day}, so its readings are not used",
        column="meter_id",
        is_warning=True,
        needs_rows=True,
    ),
    Rule(
        "reliability_orders_are_on_the_principal",
        "raw_instructions",
        """
        select operating_day, given.account_id, given.source_file, given.source_line
        from raw_instructions as given
        semi join run_days using (operating_day)
        join raw_resources as resources
            on resources.resource_id = given.resource_id and in_force(operating_day, valid_from, valid_to)
        where mode like 'RELIABILITY%' and given.account_id <> resources.account_id
        """,
        "A reliability order counts only on the principal's row, so this one changes nothing",
        column="account_id",
        is_warning=True,
        needs_rows=True,
    ),
)
