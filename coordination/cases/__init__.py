"""What every case has: a reference, a timeline, letters, filed mail and evidence."""
