"""Who has control, the limits, and handing back. No strategy can get round this package."""
