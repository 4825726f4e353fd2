"""Why a plan loses, delays or buys, and what a remedy is worth."""
