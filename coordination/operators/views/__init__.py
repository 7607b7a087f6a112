"""Both hosted Parties read operators, rights and arrangements. Each sees only its own cells."""
