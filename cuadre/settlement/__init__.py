"""The charges, and the calculations behind them."""
