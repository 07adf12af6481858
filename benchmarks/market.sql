-- A synthetic market in SIN, from the variables seed, units, loads and nodes. Every name and figure is made up.

-- From 0 to 1, and the same on every run.
create macro chance(purpose, a, b) as (hash(getvariable('seed'), purpose, a, b) % 1000003) / 1000003;

create macro shape(hour) as 0.75 + 0.2 * sin((hour - 9) / 24 * 2 * pi());

create table nodes as
select n, printf('%02dN%04d-115', 1 + n % 6, n) as node_id from range(getvariable('nodes')) as listed (n);

-- One unit in ten is a dynamic UPC, in each combination by turns.
create table plant as
select
    n,
    if(n < getvariable('units'), 'unit', 'load') as kind,
    printf('%s%05d', if(kind = 'unit', 'U', 'L'), n) as resource_id,
    round(if(kind = 'unit', 20 + 80 * chance('size', n, 0), 5 + 19.5 * chance('size', n, 0))) as capacity_mw,
    case when kind = 'unit' and n % 10 = 0
        then ['CIL-LIE', 'PIE-CIL', 'PIE-LIE', 'PIE-CIL-LIE', 'LIE-LIE'][1 + n // 10 % 5]
    end as combination,
    (n * 7919) % getvariable('nodes') as node
from range(getvariable('units') + getvariable('loads')) as listed (n);

create table holders as
with parts as (
    select *, string_split(coalesce(combination, 'LIE'), '-') as contracts, unnest(range(len(contracts))) as place
    from plant
)

select
    * exclude (capacity_mw, contracts),
    contracts[place + 1] as contract,
    if(kind = 'unit', printf('GEN%03d', (n + place) % 150), printf('ERC%03d', n % 150)) as account_id,
    capacity_mw * [[1], [0.6, 0.4], [0.5, 0.3, 0.2]][len(contracts)][place + 1] as capacity_mw
from parts;

create view accounts as select distinct account_id, account_id as participant_id from holders order by all;

create view resources as
select
    plant.resource_id, plant.kind, 'SIN' as system, nodes.node_id, holders.account_id, plant.capacity_mw,
    if(plant.combination is null, null, 'dynamic') as upc, date '2016-01-01' as valid_from
from plant
inner join holders on plant.n = holders.n and holders.place = 0
inner join nodes on plant.node = nodes.n
order by all;

create view shares as
select resource_id, account_id, contract, round(capacity_mw, 1) as capacity_mw, date '2016-01-01' as valid_from
from holders where combination is not null order by all;

create view meters as
select 'M-' || resource_id as meter_id, resource_id, 'main' as role, date '2016-01-01' as valid_from
from plant order by all;

create view tariffs as
select *, date '2016-01-01' as valid_from
from (values ('transmission', 'unit', 50), ('transmission', 'load', 65), ('operator', 'unit', 3), ('operator', 'load', 7))
    as listed (tariff, kind, price);

create view fuel_prices as select getvariable('day') as operating_day, 'gas' as fuel_id, 70 as price;

create view unit_parameters as
select resource_id, 'gas' as fuel_id, 0.004 as heat_a, 9 as heat_b, 20 as heat_c, 40 as variable_cost,
    date '2016-01-01' as valid_from
from plant where kind = 'unit' order by all;

create view dft_holdings as
select
    printf('DFT%05d', holders.n) as dft_id, account_id, 'SIN' as system, origin.node_id as origin_node_id,
    destination.node_id as destination_node_id, 1 + holders.n // 4 % 6 as block, 5 as mw,
    date '2016-01-01' as valid_from, date '2035-12-31' as valid_to
from holders
inner join nodes as origin on (holders.node + 1) % getvariable('nodes') = origin.n
inner join nodes as destination on holders.node = destination.n
where kind = 'load' and holders.n % 4 = 0
order by all;

-- The rest is for the day in the variable `day`.
create view hours as
select getvariable('day') as operating_day, hour, operating_day - date '2016-01-01' as d, 24 * d + hour as t
from range(1, 25) as listed (hour);

create view prices as
select
    operating_day, hour, market, 'SIN' as system, node_id,
    (900 * shape(hour) + 100 * chance(market, t, 0))::decimal(9, 2) as energy,
    (energy * (0.08 * chance('losses', n, 0) - 0.04))::decimal(9, 2) as losses,
    (if(n % 6 = 0, 60 * chance(market, t, n), 0))::decimal(9, 2) as congestion,
    energy + losses + congestion as pml
from hours cross join nodes cross join (values ('MDA'), ('MTR')) as markets (market)
order by market, node_id, hour;

create view schedules as
select operating_day, hour, 'MDA' as market, resource_id, account_id, (capacity_mw * shape(hour))::decimal(9, 2) as mwh
from hours cross join holders
order by resource_id, account_id, hour;

create view measurements as
with readings as (
    select
        'M-' || resource_id as meter_id,
        kind,
        operating_day + to_minutes(60 * (hour - 1) + 5 * step) as interval_end,
        (capacity_mw * shape(hour) * (0.95 + 0.1 * chance('meter', n, 12 * t + step)) * 1000 / 12)::decimal(12, 3) as kwh
    from hours cross join range(1, 13) as steps (step) cross join plant
    -- One meter in 200 has a short gap each day.
    where not (chance('gap', n, d) < 0.005 and hour = 11 and step < 4)
)

select meter_id, interval_end, if(kind = 'unit', kwh, 0) as delivered_kwh, if(kind = 'load', kwh, 0) as received_kwh
from readings
order by meter_id, interval_end;

create view instructions as
select
    resource_id, account_id,
    operating_day + to_minutes(60 * (hour - 1) + 15 * quarter) + to_seconds(floor(140 * chance('at', n, t))) as issued_at,
    (capacity_mw * shape(hour) * (0.9 + 0.2 * chance('mw', 4 * n + place, 4 * t + quarter)))::decimal(9, 1) as mw,
    ['MANUAL', 'MANUAL', 'CAG', 'CAG', 'RAMPA', 'PVC'][1 + floor(6 * chance('mode', n, t))::integer] as mode
from hours cross join range(4) as quarters (quarter) cross join holders
where combination is not null
order by resource_id, issued_at, account_id;

create view licences as
select resource_id, getvariable('day') + interval 9 hour as starts_at, starts_at + interval 200 minute as ends_at,
    round(0.8 * capacity_mw) as available_mw
from plant where combination is not null and n % 70 = 0 order by all;

create view offers as
select
    operating_day, hour, 'MDA' as market, resource_id, account_id, segment,
    (capacity_mw * segment / 3)::decimal(9, 2) as up_to_mw,
    (640 + 20 * segment + 130 * chance('offer', n, 0))::decimal(9, 2) as price
from hours cross join holders cross join range(1, 4) as segments (segment)
where kind = 'unit'
order by resource_id, account_id, hour, segment;

create view bilaterals as
select
    printf('TBF%05d', holders.n) as bilateral_id, operating_day, hour, 'MDA' as market, 'SIN' as system, node_id,
    printf('GEN%03d', holders.n % least(150, getvariable('units'))) as seller_account_id,
    account_id as buyer_account_id, 4 as mwh
from hours cross join holders inner join nodes on holders.node = nodes.n
where kind = 'load' and holders.n % 20 = 0
order by all;
