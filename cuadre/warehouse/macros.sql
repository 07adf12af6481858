-- Rules that the reader, the dbt models, the calculations and the suites all need.

-- The UTC time at which a local date starts.
create macro day_start(day, time_zone) as timezone('UTC', timezone(time_zone, day::timestamp));

create macro hours_in_day(day, time_zone) as
date_diff('hour', day_start(day, time_zone), day_start(day + 1, time_zone));

create macro in_force(day, valid_from, valid_to) as
day >= valid_from and day <= coalesce(valid_to, date '9999-12-31');

-- Every NodoP's key has digits, and no load zone's name has.
create macro is_load_zone(node_id) as not regexp_matches(node_id, '[0-9]');

-- Whole numbers divided and rounded half away from zero. DuckDB's own division gives floats.
create macro rounded_quotient(dividend, divisor) as
sign(dividend) * sign(divisor) * ((2 * abs(dividend) + abs(divisor)) // (2 * abs(divisor)));

-- The exact product of a quantity with up to 6 decimals and a price with up to 10.
create macro times(quantity, price) as quantity::decimal(24, 6) * price::decimal(24, 10);

-- Rounds half away from zero.
create macro to_centavos(amount) as round(amount, 2)::decimal(14, 2);

-- to_centavos(times(quantity, price)), for the many lines. Most fit in 64 bits, which is four times quicker.
create macro priced(quantity, price) as case
    when price = round(price, 2) and abs(price) < 100000 and abs(quantity) < 10000
        then to_centavos(quantity::decimal(11, 6) * price::decimal(7, 2))
    else to_centavos(times(quantity, price))
end;

-- A quotient of decimals (up to 10 places each), rounded half away from zero to 6 or to 10 places.
create macro scaled_10(number) as (number::decimal(28, 10)::decimal(38, 10) * 10000000000)::hugeint;

create macro divide_6(dividend, divisor) as
(rounded_quotient(scaled_10(dividend) * 1000000, scaled_10(divisor))::decimal(32, 0) * 0.000001)::decimal(18, 6);

create macro divide_10(dividend, divisor) as (
    rounded_quotient(scaled_10(dividend) * 10000000000, scaled_10(divisor))::decimal(28, 0) * 0.0000000001
)::decimal(22, 10);

-- The whole part is scaled apart, so that neither half overflows 64 bits. 128-bit decimals are ten times slower.
create macro millionths(number) as trunc(number)::bigint * 1000000 + ((number % 1)::decimal(9, 6) * 1000000)::bigint;

create macro from_millionths(whole) as (whole::bigint::decimal(18, 0) * 0.000001)::decimal(18, 6);

-- Largest remainder, on whole numbers that are not negative. Each row of a `pool` gets its dividend / divisor
-- rounded down, and the units still missing from `total` go to the largest remainders, ties to the lowest `id`.
create macro apportion(dividend, divisor, total, pool, id) as
dividend // divisor + (
    row_number() over (partition by pool order by dividend % divisor desc, id)
    <= total - sum(dividend // divisor) over (partition by pool)
)::integer;
