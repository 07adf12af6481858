"""An explanation, as text for the terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from cuadre.reports.outcomes import differences_table
from cuadre.reports.values import places, rows_table, trimmed
from cuadre.statements.evidence import PLACES, Evidence, place_of
from cuadre.statements.explain import Explanation
from cuadre.statements.versions import Row

MOST_ROWS = 48
_SAID_ABOVE = ("operating_day", "last_day", "version", *(name for place in PLACES for name in place))


def explanation_text(explanation: Explanation, *, with_rows: bool) -> str:
    heading = explanation.heading
    blocks = [f"{heading['account_id']} on {heading['operating_day']}, {heading['label']}"]
    blocks[0] += "".join(f"\n{s['system']} is provisional: {s['reason']}" for s in heading["systems"] if s["reason"])
    for (market, charge), group in groupby(explanation.lines, lambda line: (line["market"], line["charge"])):
        lines = list(group)
        first = lines[0]
        blocks.append(f"{charge}, {market}: {first['description']} {first['clause']}\n  amount = {first['formula']}")
        if with_rows:
            blocks += map(_line_with_rows, lines)
        else:
            files = places(explanation.sources.get((market, charge), {}))
            blocks.append("\n".join([_lines_table(lines), *(f"  from {place}" for place in files)]))
    for metered in explanation.metering:
        when = f"hour {metered['hour']}" if metered["hour"] else "the whole day"
        title = f"How {metered['resource_id']} was metered and shared, {when}"
        blocks.append("\n".join([title, *_evidence(metered["evidence"], ("resource_id",))]))
    for resource in sorted(whose for whose in explanation.sources if isinstance(whose, str)):
        files = places(explanation.sources[resource])
        blocks.append("\n".join([f"How {resource} was metered and shared", *(f"  from {place}" for place in files)]))
    if explanation.differences:
        blocks.append(f"CENACE's statement differs:\n{differences_table(explanation.differences, indent=2)}")
    if not with_rows:
        blocks.append("--hour or --full shows each line's input rows, and the 5-minute segregation.")
    return "\n\n".join(blocks)


def _source_of(row: Row) -> str | None:
    place = place_of(row)
    return places({place[0]: [place[1]]})[0] if place else None


def _lines_table(lines: Sequence[Row]) -> str:
    rows = [
        {"reference_id": line["reference_id"] or line["node_id"]}
        | {name: line[name] for name in ("variant", "folio", "hour")}
        | line["terms"]
        | {name: line[name] for name in ("quantity_mwh", "price", "amount_mxn")}
        for line in lines
    ]
    total = {"reference_id": "total", "amount_mxn": sum(line["amount_mxn"] for line in lines)}
    return rows_table([*rows, total], indent=2)


def _line_with_rows(line: Row) -> str:
    names = [line["reference_id"] or line["node_id"], line["variant"]]
    names += [f"{name} {line[name]}" for name in ("hour", "folio") if line[name]]
    text = [f"  {', '.join(name for name in names if name) or 'the day'}: {line['worked']}"]
    if terms := {name: value for name, value in line["terms"].items() if value is not None}:
        text.append("  with " + ", ".join(f"{name} = {trimmed(name, value):,f}" for name, value in terms.items()))
    return "\n".join([*text, *_evidence(line["evidence"])])


def _evidence(evidence: Evidence, left_out: Sequence[str] = ()) -> Iterator[str]:
    for table, rows in evidence.items():
        shown = [
            {name: value for name, value in row.items() if name not in (*_SAID_ABOVE, *left_out)}
            | {"from": _source_of(row)}
            for row in rows[:MOST_ROWS]
        ]
        yield f"  [{table.removeprefix('raw_').removeprefix('carried_')}]\n{rows_table(shown, indent=4)}"
        if len(rows) > MOST_ROWS:
            yield f"    and {len(rows) - MOST_ROWS:,} more, which --json has"
