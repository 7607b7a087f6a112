"""What helps an officer to decide a request to us: effects, suggested answers and our operators' views."""
