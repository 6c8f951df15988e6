"""Virtual creep crack growth tests with a known C*, against which the 95 % interval is judged."""
