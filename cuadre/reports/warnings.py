"""The warnings with which a periodic pipeline's command ends."""

from cuadre.pipeline import Pipeline
from cuadre.warehouse.engine import Connection


def warnings_text(db: Connection, pipeline: Pipeline, *, latest_by: str) -> str:
    """Each check's latest message in the table `<pipeline>_warnings`, or nothing."""
    table = f"{pipeline.name}_warnings"
    found = db.execute(f"""
        select arg_max(message, ({latest_by}, message)), count(distinct message)
        from {table}
        group by rule
        order by rule
    """).fetchall()
    lines = [f"- {message}" + (" And others." if count > 1 else "") for message, count in found]
    return "\n".join([f"Warnings (the `{table}` table has more):", *lines]) if lines else ""
