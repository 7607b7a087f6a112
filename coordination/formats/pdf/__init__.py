"""What every PDF shares: its look, and figures that pages show too."""
