"""The engineer's pages: a cell's result, advice, antennas and maps."""
