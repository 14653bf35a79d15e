"""Flags, and the work behind them, that several commands share."""
