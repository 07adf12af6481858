"""Settings of the legacy allocation and the auctions of transmission rights."""

from decimal import Decimal

from cuadre.settings import Setting

BOTH = ("dft", "dft_auction")

SETTINGS = (
    Setting(
        "dft.losses",
        "boolean",
        True,
        "Whether the flows of legacy rights include transmission losses (DFT 5.3).",
        pipelines=BOTH,
    ),
    Setting(
        "dft.capacity_share",
        "decimal",
        Decimal("0.75"),
        "The part of the network's capacity that is given out. Rights are divided by it before they are tested "
        "and multiplied by it after: 0.75 gives the factors 4/3 and 3/4 (DFT 5.2.2, Base 13.3.4(i)).",
        minimum=Decimal("0.5"),
        maximum=1,
        pipelines=BOTH,
    ),
    Setting(
        "dft.most_passes",
        "integer",
        50,
        "An allocation whose losses have not settled after this many passes stops the run.",
        minimum=1,
    ),
    Setting(
        "dft.intermediation_account",
        "text",
        None,
        "The account of the Generador de Intermediación, which holds a CIL's rights until it converts. If it is "
        "not set, they are settled in the contract's own account meanwhile.",
        pipelines=BOTH,
    ),
    Setting(
        "dft.bid_fee",
        "decimal",
        None,
        "Pesos charged for each bid in an auction (Base 13.3.3(d)). If it is not set, bidding is free.",
        minimum=0,
        pipelines=("dft_auction",),
    ),
    Setting(
        "dft.starts_on",
        "text",
        "2016-01-01",
        "The day in 2016 from which legacy rights are paid (DFT 2.4.2(d)).",
        pipelines=("dft",),
    ),
)
