"""Who holds one contract's legacy rights in one season and block, as events change them (DFT chapters 4 and 6)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, NoReturn

import numpy as np

from cuadre.dft.network import Floats
from cuadre.dft.network_checks import Row, at
from cuadre.dft.right import Right
from cuadre.errors import BadData

ROUND_OFF = 1e-9


class Title(NamedTuple):
    """What tells one holder's right from another's."""

    dft_id: str
    account_id: str | None
    """None is the deposit account."""
    holder: str
    contract_id: str | None
    rejected_by: str | None = None
    deposited_on: date | None = None


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.clip(np.divide(part, whole, np.zeros(len(whole)), where=whole > 0), 0, 1)


@dataclass
class Holding:
    contract_id: str
    account_id: str
    intermediary: str
    whole: Right
    """The contract's rights, were none rejected. Holders have shares of it."""
    assignable: Floats
    """The assignable load at each node."""
    generation_means: Floats
    load_means: Floats
    unconverted: float
    """The share with the Generador de Intermediación (Base 13.2.1(g))."""
    accepted: dict[str, float]
    rejected: dict[tuple[str, date], Right] = field(default_factory=dict)
    """By account and day of notice. Later changes of load leave these as they are (Base 13.2.6(d)(vi)(B))."""
    rejected_shares: dict[tuple[str, date], float] = field(default_factory=dict)
    offsets: list[tuple[date, int, Right]] = field(default_factory=list)
    """What each month's recalculation took from holders (+1) or created (−1)."""

    def rights(self) -> Iterator[tuple[Title, Right]]:
        """All but the offsets."""
        name = f"legacy/{self.contract_id}"
        if self.unconverted > ROUND_OFF:
            title = Title(f"{name}/intermediation", self.intermediary, "intermediation", self.contract_id)
            yield title, self.whole * self.unconverted
        for account, share in self.accepted.items():
            if share > ROUND_OFF:
                yield Title(name, account, "participant", self.contract_id), self.whole * share
        for (account, day), right in self.rejected.items():
            yield (
                Title(f"{name}/rejected/{account}/{day}", None, "deposit", self.contract_id, account, day),
                right,
            )

    def decide(self, row: Row, site_share: float | None) -> None:
        """Base 13.2.2."""
        account, decision = row["account_id"] or self.account_id, row["decision"]
        if decision in ("accept", "decline"):
            share = self._convert(row, site_share)
            self.accepted[account] = self.accepted.get(account, 0) + share * (decision == "accept")
        elif account in self.accepted:
            share, self.accepted[account] = self.accepted[account], 0
        else:
            _refuse(
                row,
                f"Account {account} has not accepted any rights of {self.contract_id}, and the Generador de "
                "Intermediación cannot give them up",
                "To refuse them on converting the contract, write decline",
            )
        if decision == "revert":
            self.unconverted += share
        elif decision != "accept" and share:
            key = (account, row["notified_on"])
            self.rejected_shares[key] = self.rejected_shares.get(key, 0) + share
            self.rejected[key] = self.whole * self.rejected_shares[key]

    def _convert(self, row: Row, site_share: float | None) -> float:
        share = self.unconverted if row["percent"] is None else float(row["percent"]) / 100
        share = share if site_share is None else site_share
        if share > self.unconverted + ROUND_OFF or (self.unconverted <= ROUND_OFF and site_share is None):
            left = f"{max(self.unconverted, 0) * 100:.6g}%"
            cause = f"{left} of the rights of {self.contract_id} is left to convert, and a rejection is final"
            _refuse(row, cause, "Correct this decision or an earlier one")
        self.unconverted -= share
        return share

    def withdraw(self, month: date, means: Floats) -> float:
        """Base 13.2.6(d)(iii): each load takes its mean × feasible / assignable at its node. Gives the MW taken."""
        part = _ratio(means, self.assignable)
        taken = self.whole.destination_part(part) * (1 - sum(self.rejected_shares.values()))
        self.whole = self.whole.destination_part(1 - part)
        self.assignable = self.assignable * (1 - part)
        self.load_means = np.maximum(self.load_means - means, 0)
        self.offsets.append((month, 1, taken))
        return taken.mw

    def claim(self, means: Floats, assignable_mw: float) -> Right:
        """What added loads may be assigned: their means, as far as the contract's new assignable quantity goes."""
        mw = float(min(means.sum(), assignable_mw - self.assignable.sum()))
        if mw <= ROUND_OFF or not self.generation_means.any():
            return self.whole * 0
        return Right(self.generation_means / self.generation_means.sum(), means / means.sum()) * mw

    def add(self, month: date, means: Floats, claimed: Right, feasible: Right) -> None:
        self.whole += feasible
        self.assignable = self.assignable + claimed.destination
        self.load_means = self.load_means + means
        for key, share in self.rejected_shares.items():
            self.rejected[key] += feasible * share
        self.offsets.append((month, -1, feasible))

    def expire(self, side: str, means: Floats) -> None:
        """Base 13.2.2(f): a site that leaves within the season takes its rights along, whoever holds them."""
        if side == "load":
            kept = 1 - _ratio(means, self.load_means)
            self.load_means, self.assignable = self.load_means * kept, self.assignable * kept
            self._reduce(lambda right: right.destination_part(kept))
        else:
            kept = 1 - _ratio(means, self.generation_means)
            self.generation_means = self.generation_means * kept
            self._reduce(lambda right: right.origin_part(kept))

    def _reduce(self, change: Callable[[Right], Right]) -> None:
        self.whole = change(self.whole)
        self.rejected = {key: change(right) for key, right in self.rejected.items()}
        self.offsets = [(month, sign, change(right)) for month, sign, right in self.offsets]


def _refuse(row: Row, cause: str, mend: str) -> NoReturn:
    raise BadData([at(row, cause, mend, "decision")])
