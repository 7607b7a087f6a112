"""The register is checked again when the method, the terrain or the border has changed."""
