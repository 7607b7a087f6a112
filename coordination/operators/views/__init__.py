"""Both hosted Parties read operators, rights and arrangements."""
