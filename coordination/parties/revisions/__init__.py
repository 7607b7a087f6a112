"""The Arrangement's dated versions, and the proposals that led to them."""
