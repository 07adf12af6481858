"""The market's own accounts. They need no row in the accounts feed, and have lines only in market scope."""

CENACE = "MEM-CENACE"
DFT_AUCTION = "MEM-DFT-AUCTION"
DFT_DEPOSIT = "MEM-DFT-DEPOSIT"
DISTRIBUTORS = "MEM-DISTRIBUTORS"
FUND = "MEM-FUND"
HOLDING = "MEM-HOLDING"
TRANSPORTERS = "MEM-TRANSPORTERS"
WORKING_CAPITAL = "MEM-WORKING-CAPITAL"

MARKET_ACCOUNTS = {
    CENACE: "CENACE",
    DFT_AUCTION: "Residual of the DFT auctions",
    DFT_DEPOSIT: "Deposit account for rejected DFT",
    DISTRIBUTORS: "Distributors",
    FUND: "Fondo de Servicio Universal Eléctrico",
    HOLDING: "Pools that could not be shared out",
    TRANSPORTERS: "Transporters",
    WORKING_CAPITAL: "Fondo de Capital de Trabajo",
}
