"""What Dagster asks about each input of each asset, answered with statements that are built once.

An asset that has ever been wiped is left to the stock class.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy
from dagster import AssetKey, DagsterEventType, EventLogRecord, deserialize_value

from orchestration.event_log.files import OpenFiles

_ANY_WIPED = sqlalchemy.text("select 1 from asset_keys where asset_key in :keys and asset_details is not null")
_ANY_WIPED = _ANY_WIPED.bindparams(sqlalchemy.bindparam("keys", expanding=True))
_LATEST_TAGS = sqlalchemy.text("""
    select latest.partition, tags.key, tags.value
    from (
        select partition, max(id) as id from event_logs
        where asset_key = :asset and dagster_event_type = :type and partition in :partitions
        group by partition
    ) as latest
    join asset_event_tags as tags on tags.event_id = latest.id and tags.key in :keys
""").bindparams(sqlalchemy.bindparam("partitions", expanding=True), sqlalchemy.bindparam("keys", expanding=True))


class QuickReads(OpenFiles):
    def _any_is_wiped(self, asset_keys: Sequence[AssetKey]) -> bool:
        with self.index_connection() as connection:
            return bool(connection.execute(_ANY_WIPED, {"keys": [key.to_string() for key in asset_keys]}).all())

    def _get_assets_details(self, asset_keys: Sequence[AssetKey]) -> Sequence[Any]:
        return super()._get_assets_details(asset_keys) if self._any_is_wiped(asset_keys) else [None] * len(asset_keys)

    def _get_latest_materialization_records(self, raw_asset_rows: Any) -> Mapping[AssetKey, EventLogRecord | None]:
        if all(row["last_materialization"] and not row["asset_details"] for row in raw_asset_rows):
            records: list[Any] = [deserialize_value(row["last_materialization"]) for row in raw_asset_rows]
            if all(isinstance(record, EventLogRecord) for record in records):
                return {record.asset_key: record for record in records}
        return super()._get_latest_materialization_records(raw_asset_rows)

    def get_latest_tags_by_partition(
        self,
        asset_key: AssetKey,
        event_type: DagsterEventType,
        tag_keys: Sequence[str],
        asset_partitions: Sequence[str] | None = None,
        before_cursor: int | None = None,
        after_cursor: int | None = None,
    ) -> Mapping[str, Mapping[str, str]]:
        if not asset_partitions or (before_cursor, after_cursor) != (None, None) or self._any_is_wiped([asset_key]):
            return super().get_latest_tags_by_partition(
                asset_key, event_type, tag_keys, asset_partitions, before_cursor, after_cursor
            )
        asked = {"asset": asset_key.to_string(), "type": event_type.value, "partitions": list(asset_partitions)}
        with self.index_connection() as connection:
            rows: Sequence[Any] = connection.execute(_LATEST_TAGS, {**asked, "keys": list(tag_keys)}).all()
        tags: dict[str, dict[str, str]] = {}
        for partition, key, value in rows:
            tags.setdefault(partition, {})[key] = value
        return tags
