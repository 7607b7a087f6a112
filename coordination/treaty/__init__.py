"""The Arrangement's dated versions and borders, and the Parties' consent to them."""
